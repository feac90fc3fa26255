import type { Album, Item, Model } from "../fields/model.ts";
import type { Entity } from "../fields/table.ts";
import type { Value } from "../fields/types.ts";

/** A query as the words of a command line, or as one string with a shell's quoting. */
export type QueryInput = string | readonly string[];

/** The rows that have one value. For tracks, with their length and about their size. */
export interface Group {
  readonly value: string | number | boolean | null;
  readonly count: number;
  readonly seconds: number;
  readonly bytes: number;
}

/** An array, or many things that are made one by one. */
export interface Sequence<T> extends Iterable<T> {
  readonly length: number;
}

/** The collection, for reading. Changes go through `Changes`. */
export interface Library {
  /** The music folder. */
  readonly directory: string;
  /** The library file. */
  readonly file: string;
  items(query?: QueryInput): Item[];
  albums(query?: QueryInput): Album[];
  item(id: number): Item | undefined;
  album(id: number): Album | undefined;
  /** An album's tracks, in the configured order. */
  tracks(album: Album): Item[];
  /** A test of whether a track, stored or not, fits a query. An album is judged without its tracks. */
  matcher(query: QueryInput): (model: Model) => boolean;
  /** By the tracks' ids: the values of the flexible field of exactly this name. */
  having(field: string): Map<number, string>;
  /** Runs many reads on one state of the library, which is quicker too. `work` must not wait. */
  reading<T>(work: () => T): T;
  /** The ids of what a query finds, which is quicker than loading it all. */
  ids(entity: Entity, query?: QueryInput): number[];
  /** Just some stored fields of what a query finds, which is quicker too. */
  pick<E extends Entity, Field extends keyof ModelOf<E> & string>(
    entity: E,
    fields: readonly Field[],
    query?: QueryInput,
  ): Pick<ModelOf<E>, Field>[];
  /** By id: a short text for each track, which changes when a fixed field does, but for its path and times. */
  digests(query?: QueryInput): Map<number, string>;
  /** Whether a track, or an album as its art, has this file. */
  owns(file: string): boolean;
  /** Those of the rows that exist, in the order of `ids`. */
  byIds<E extends Entity>(entity: E, ids: readonly number[]): ModelOf<E>[];
  /** Like `byIds`, but loads a few at a time as they are needed, so memory stays flat. */
  streamByIds<E extends Entity>(entity: E, ids: readonly number[]): Sequence<ModelOf<E>>;
  /** What a query finds now, loaded in that way. `isWanted` narrows it further, and is asked now. */
  stream<E extends Entity>(
    entity: E,
    query?: QueryInput,
    isWanted?: (model: ModelOf<E>) => unknown,
  ): Sequence<ModelOf<E>>;
  /** The values of a stored field among what a query finds, in its order. A list counts for each value. */
  tally(entity: Entity, field: string, query?: QueryInput): Group[];
  /** Changes whenever anyone changes the library. */
  version(): string;
  /** Whether a field is a plugin's own record, such as a checksum or the path of a copy. */
  isBookkeeping(field: string): boolean;
  /** Any field's value: fixed, flexible, computed, or for a track its album's. */
  value(model: Model, field: string): Value | undefined;
  /** The names of the model's fixed fields, and of the flexible ones that it has. */
  fields(model: Model): string[];
  /** Reads text that a user typed as a value for a field. Throws a `UserError` if it is none. */
  parseValue(model: Model, field: string, text: string): Value;
  /** Expands a template; by default, the configured `format_item` or `format_album`. */
  format(model: Model, template?: string): string;
}

export type ModelOf<E extends Entity> = E extends "item" ? Item : Album;
