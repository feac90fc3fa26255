import type { Schema, Setting } from "chard";

export interface Settings {
  readonly api_url: string;
  readonly ratelimit: number;
  readonly search_limit: number;
  readonly search_query_ascii: boolean;
}

export function settings({
  section,
  positive,
  url,
  number,
  integer,
  flag,
}: Schema): Setting<Settings> {
  return section({
    api_url: url("https://api.deezer.com"),
    // Deezer allows 50 requests in 5 seconds.
    ratelimit: positive(number(10)),
    search_limit: positive(integer(5)),
    search_query_ascii: flag(false),
  });
}
