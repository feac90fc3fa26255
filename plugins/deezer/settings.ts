import type { Schema, Setting } from "chard";

export interface Settings {
  readonly api_url: string;
  readonly ratelimit: number;
  readonly search_limit: number;
  readonly search_query_ascii: boolean;
}

function positive(amount: number): number {
  if (amount > 0) return amount;
  throw new Error("expected a number above 0");
}

export function settings({
  section,
  refine,
  url,
  number,
  integer,
  flag,
}: Schema): Setting<Settings> {
  return section({
    api_url: url("https://api.deezer.com"),
    // Deezer allows 50 requests in 5 seconds.
    ratelimit: refine(number(10), positive),
    search_limit: refine(integer(5), positive),
    search_query_ascii: flag(false),
  });
}
