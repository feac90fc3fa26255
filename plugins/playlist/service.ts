// The one playlist model, which `playlist` offers other plugins as the service `playlists`.

/** One place in a playlist. It stays there even if the library lacks its track. */
export interface Entry {
  /** Set if the library has the track. */
  readonly itemId?: number;
  /** An absolute path or a URL, as far as one is known. */
  readonly location?: string;
  readonly artist?: string;
  readonly title?: string;
  readonly album?: string;
  readonly isrc?: string;
  /** In seconds. */
  readonly length?: number;
}

export interface Playlist {
  /** Stays the same when it is given another name. */
  readonly id: string;
  readonly name: string;
  readonly comment?: string;
  /** The user of a server who made it. */
  readonly owner?: string;
  readonly isPublic: boolean;
  /** In seconds since 1970. */
  readonly created: number;
  readonly changed: number;
  readonly entries: readonly Entry[];
}

/** What can be set. For a track of the library, an entry needs no more than its `itemId`. */
export type PlaylistValues = Partial<
  Pick<Playlist, "name" | "comment" | "owner" | "isPublic" | "entries">
>;

/** Tracks in an order, from wherever they come. */
export interface Listing {
  readonly name: string;
  readonly comment?: string;
  readonly entries: readonly Entry[];
}

/**
 * Where a listing comes from: the words of a query, or else a playlist's name, a playlist file, a
 * folder of music, or a site's playlist as `SITE:NAME` or by its address.
 */
export type Source = string | { readonly query: readonly string[] };

export type FormatName = "m3u" | "m3u8" | "xspf" | "json" | "csv";

export type Columns<T> = Readonly<Record<string, (entry: T) => string>>;

/** Changes go through the journal, and can be undone. Faults are `UserError`s. */
export interface Playlists {
  /** By name. */
  all(): Promise<Playlist[]>;
  get(id: string): Promise<Playlist | undefined>;
  create(values: PlaylistValues & { readonly name: string }): Promise<Playlist>;
  update(id: string, values: PlaylistValues): Promise<Playlist>;
  remove(id: string): Promise<void>;
  /** Reads any source. Entries that the library has come with its `itemId`, path and values. */
  open(source: Source): Promise<Listing>;
  /** Gives an `itemId`, a path and the library's values to those of the entries that it has. */
  match(entries: readonly Entry[]): Promise<Entry[]>;
  /** How an entry is named in a message. */
  label(entry: Entry): string;
  /** The text of a playlist file. With `folder`, paths are relative to that. */
  render(listing: Listing, format: FormatName, folder?: string): Promise<string>;
  /** A CSV that `open` reads, with `more` columns by their headings. */
  table<T extends Entry>(entries: readonly T[], more: Columns<T>): Promise<string>;
}

declare module "chard" {
  interface Services {
    playlists: Playlists;
  }
}
