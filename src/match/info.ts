// What metadata sources give. It is plain data, since the review queue stores it as JSON.
import type { Values } from "../fields/model.ts";
import type { Value } from "../fields/types.ts";

interface Described {
  /** The source's own id or URL, by which it can be looked up again. */
  readonly id: string;
  /** Other names that count as the artist's in matching: the credited name, and aliases. */
  readonly artistAliases?: readonly string[];
  /** The page for people to look at. */
  readonly url?: string;
  /**
   * All other values, under the library's field names: `year`, `label`, `genres`, `artist_credit`,
   * `isrc` and so on. Names that are no fixed field become flexible fields. Leave out what is unknown.
   */
  readonly fields?: Values;
}

/** A track of a release, or a recording by itself. Its id is stored as `mb_trackid`. */
export interface TrackInfo extends Described {
  readonly title: string;
  /** By default the album's. */
  readonly artist?: string;
  /** In seconds. */
  readonly length?: number;
  /** The number of its disc, from 1. */
  readonly medium?: number;
  /** Its number on that disc. Its number on the album is its place in `tracks`. */
  readonly mediumIndex?: number;
}

/** One edition of an album. Its id is stored as `mb_albumid`, and its `fields` reach every track. */
export interface AlbumInfo extends Described {
  readonly album: string;
  readonly artist: string;
  /** Whether it is by various artists. `va_name` then takes the place of `artist`. */
  readonly isVarious?: boolean;
  readonly tracks: readonly TrackInfo[];
}

/** A candidate with the name of the source that gave it. */
export type Sourced<Info> = Info & { readonly source: string };

/** For a candidate's `fields`: leaves out what is empty, so that it erases nothing. */
export function knownValues(values: Readonly<Record<string, Value | undefined>>): Values {
  return Object.fromEntries(
    Object.entries(values).filter(
      (entry): entry is [string, Value] => Boolean(entry[1]) && String(entry[1]) !== "",
    ),
  );
}
