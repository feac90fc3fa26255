import type { Schema, Setting } from "chard";

export interface Settings {
  readonly api_url: string;
  readonly ratelimit: number;
  readonly search_limit: number;
  readonly search_query_ascii: boolean;
}

function address(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text.replace(/\/+$/, "");
  throw new Error("expected an address that starts with https:// or http://");
}

function positive(amount: number): number {
  if (amount > 0) return amount;
  throw new Error("expected a number above 0");
}

export function settings({
  section,
  refine,
  text,
  number,
  integer,
  flag,
}: Schema): Setting<Settings> {
  return section({
    api_url: refine(text("https://api.deezer.com"), address),
    // Deezer allows 50 requests in 5 seconds.
    ratelimit: refine(number(10), positive),
    search_limit: refine(integer(5), positive),
    search_query_ascii: flag(false),
  });
}
