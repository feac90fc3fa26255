import type { Item } from "../fields/model.ts";

export const RECOMMENDATIONS = ["none", "low", "medium", "strong"] as const;

/** How sure a match is. Only a strong one is applied without asking. */
export type Recommendation = (typeof RECOMMENDATIONS)[number];

/** The `match` section of the config. */
export interface MatchSettings {
  readonly strong_rec_thresh: number;
  readonly medium_rec_thresh: number;
  readonly rec_gap_thresh: number;
  readonly ask_between_editions: boolean;
  readonly max_rec: ReadonlyMap<string, Recommendation>;
  readonly distance_weights: ReadonlyMap<string, number>;
  readonly preferred: {
    readonly countries: readonly RegExp[];
    readonly media: readonly RegExp[];
    readonly original_year: boolean;
  };
  readonly ignored: readonly string[];
  readonly required: readonly string[];
  readonly track_length_grace: number;
  readonly track_length_max: number;
}

/** All that matching depends on. */
export interface Rules extends MatchSettings {
  readonly thisYear: number;
  /** The penalty of each source by name, for music that came from another. */
  readonly sourcePenalties: ReadonlyMap<string, number>;
  asciify(text: string): string;
  /** The ids of the tracks that a file is known to be. */
  identify(item: Item): readonly string[] | undefined;
}
