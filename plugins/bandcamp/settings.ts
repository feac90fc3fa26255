import type { Schema, Setting } from "chard";

export const SITE = "https://bandcamp.com";
/** The results on one page of a search. */
export const PAGE_SIZE = 18;

export interface GenreSettings {
  readonly capitalize: boolean;
  readonly maximum: number;
  readonly mode: "classical" | "progressive" | "psychedelic";
  readonly always_include: readonly RegExp[];
}

export interface Settings {
  readonly include_digital_only_tracks: boolean;
  readonly search_max: number;
  readonly art: boolean;
  readonly comments_separator: string;
  readonly exclude_extra_fields: readonly string[];
  readonly genre: GenreSettings;
  readonly base_url: string;
  readonly ratelimit: number;
}

export function describeSettings(schema: Schema): Setting<Settings> {
  const { section, flag, integer, number, text, words, list, choice, refine, positive } = schema;
  return section({
    include_digital_only_tracks: flag(true),
    search_max: refine(positive(integer(2)), (count) => Math.min(count, PAGE_SIZE)),
    art: flag(true),
    comments_separator: text("\n---\n"),
    exclude_extra_fields: words(),
    genre: section({
      capitalize: flag(false),
      maximum: number(0),
      mode: choice(["classical", "progressive", "psychedelic"], "progressive"),
      always_include: list(refine(text(), (pattern) => new RegExp(pattern, "i"))),
    }),
    base_url: schema.url(SITE),
    ratelimit: positive(number(2)),
  });
}
