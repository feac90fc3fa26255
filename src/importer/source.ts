import type { Item } from "../fields/model.ts";
import type { AlbumInfo, Sourced, TrackInfo } from "../match/info.ts";
import type { ImportTask } from "./task.ts";

/** What a lookup may give: a list, or values one by one, now or later. Undefined if it asked no one. */
export type Found<T> =
  Iterable<T> | AsyncIterable<T> | Promise<Iterable<T> | AsyncIterable<T> | undefined> | undefined;

/** `artist` and `album` are the tags' or the user's, and either may be empty. */
export interface AlbumSearch {
  readonly artist: string;
  readonly album: string;
  readonly isVarious: boolean;
  readonly items: readonly Item[];
}

export interface TrackSearch {
  readonly artist: string;
  readonly title: string;
  readonly item: Item;
}

/**
 * A place to look music up. All sources are asked at once, and `signal` aborts when a lookup's time
 * is over. Yield candidates as they come: those before a fault are kept.
 */
export interface MetadataSource {
  /** As users know it, such as `MusicBrainz`. It is stored as `data_source`. */
  readonly name: string;
  searchAlbums?(search: AlbumSearch, signal: AbortSignal): Found<AlbumInfo>;
  searchTracks?(search: TrackSearch, signal: AbortSignal): Found<TrackInfo>;
  /** Every source is given every id or URL. For one that is not its own, it gives nothing. */
  albumsById?(id: string, signal: AbortSignal): Found<AlbumInfo>;
  tracksById?(id: string, signal: AbortSignal): Found<TrackInfo>;
  /** The ids of the tracks that a file is known to be, as by its fingerprint. Asked after a search. */
  identify?(item: Item): readonly string[] | undefined;
}

/** All the enabled sources, asked at once. */
export interface Sources {
  readonly penalties: ReadonlyMap<string, number>;
  /** `isAnswered` is false when every source that could have been asked has failed. */
  albums(ask: AlbumSearch | string): Promise<{ found: Sourced<AlbumInfo>[]; isAnswered: boolean }>;
  tracks(ask: TrackSearch | string): Promise<{ found: Sourced<TrackInfo>[]; isAnswered: boolean }>;
  identify(item: Item): readonly string[] | undefined;
}

/** An answer that a plugin adds to the importer's prompt. */
export interface PromptChoice {
  /** A letter that the prompt does not use yet. */
  readonly key: string;
  readonly label: string;
  /** Offers it only while a candidate is shown. */
  readonly needsCandidate?: boolean;
  /**
   * `proposed` are the tracks as the shown candidate would leave them. Gives the tracks to import
   * with just those values, or `skip`, or nothing to ask again.
   */
  run(
    task: ImportTask,
    proposed: readonly Item[] | undefined,
  ): PromptResult | Promise<PromptResult>;
}

export type PromptResult = readonly Item[] | "skip" | undefined;
