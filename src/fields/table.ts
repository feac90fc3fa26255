import { type FieldType, TYPES } from "./types.ts";

const { text, list, path, optionalPath, key, integer, reference, twoDigits, year } = TYPES;
const { bitrate, samplerate, real, duration, date, boolean } = TYPES;

/** Fields of an album that each of its tracks repeats. */
const SHARED = {
  added: date,
  album: text,
  albumartist: text,
  albumartist_credit: text,
  albumartist_sort: text,
  albumartists: list,
  albumartists_credit: list,
  albumartists_sort: list,
  albumdisambig: text,
  albumstatus: text,
  albumtype: text,
  albumtypes: list,
  asin: text,
  barcode: text,
  catalognum: text,
  comp: boolean,
  country: text,
  day: twoDigits,
  discogs_albumid: integer,
  discogs_artistid: integer,
  discogs_labelid: integer,
  disctotal: twoDigits,
  genres: list,
  id: integer,
  label: text,
  language: text,
  mb_albumartistid: text,
  mb_albumartistids: list,
  mb_albumid: text,
  mb_releasegroupid: text,
  month: twoDigits,
  original_day: twoDigits,
  original_month: twoDigits,
  original_year: year,
  r128_album_gain: real,
  release_group_title: text,
  releasegroupdisambig: text,
  rg_album_gain: real,
  rg_album_peak: real,
  script: text,
  style: text,
  year: year,
} as const;

const TRACK_ONLY = {
  acoustid_fingerprint: text,
  acoustid_id: text,
  album_id: reference,
  arrangers: list,
  arrangers_ids: list,
  artist: text,
  artist_credit: text,
  artist_sort: text,
  artists: list,
  artists_credit: list,
  artists_ids: list,
  artists_sort: list,
  bitdepth: integer,
  bitrate: bitrate,
  bitrate_mode: text,
  bpm: integer,
  channels: integer,
  comments: text,
  composer_sort: text,
  composers: list,
  composers_ids: list,
  disc: twoDigits,
  disctitle: text,
  encoder: text,
  encoder_info: text,
  encoder_settings: text,
  format: text,
  grouping: text,
  initial_key: key,
  isrc: text,
  length: duration,
  lyricists: list,
  lyricists_ids: list,
  lyrics: text,
  mb_artistid: text,
  mb_artistids: list,
  mb_releasetrackid: text,
  mb_trackid: text,
  mb_workid: text,
  media: text,
  mtime: date,
  path: path,
  r128_track_gain: real,
  remixers: list,
  remixers_ids: list,
  rg_track_gain: real,
  rg_track_peak: real,
  samplerate: samplerate,
  subtitle: text,
  title: text,
  track: twoDigits,
  trackdisambig: text,
  tracktotal: twoDigits,
  work: text,
  work_disambig: text,
} as const;

const ALBUM_ONLY = { artpath: optionalPath } as const;

type ValuesOf<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends FieldType<infer T> ? T : never;
};
export type ItemFields = ValuesOf<typeof SHARED & typeof TRACK_ONLY>;
export type AlbumFields = ValuesOf<typeof SHARED & typeof ALBUM_ONLY>;

export type Entity = "item" | "album";

const table = (fields: Record<string, FieldType>): ReadonlyMap<string, FieldType> =>
  new Map(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1)));

/** The fixed fields: one column each in the library file. */
export const FIELDS: Readonly<Record<Entity, ReadonlyMap<string, FieldType>>> = {
  item: table({ ...SHARED, ...TRACK_ONLY }),
  album: table({ ...SHARED, ...ALBUM_ONLY }),
};

/** The fixed fields that pass between an album and its tracks. */
export const INHERITED: readonly string[] = Object.keys(SHARED).filter((name) => name !== "id");

/** Fields that chard works out on demand. */
export const DERIVED: Readonly<Record<Entity, ReadonlyMap<string, FieldType>>> = {
  item: table({ singleton: boolean, filesize: integer }),
  album: table({ path, albumtotal: integer }),
};

/** Where a query word without a field name is looked for. */
export const SEARCHED: Readonly<Record<Entity, readonly string[]>> = {
  item: ["artist", "title", "comments", "album", "albumartist", "genres"],
  album: ["album", "albumartist", "genres"],
};

/** The single-valued fields of older beets, and the lists that took their place. */
export const RENAMED: ReadonlyMap<string, string> = new Map(
  ["genre", "composer", "lyricist", "arranger", "remixer"].map((name) => [name, `${name}s`]),
);

/** Whether tracks have this fixed field, and albums do not. */
export function isTracksOnly(name: string): boolean {
  return FIELDS.item.has(name) && !FIELDS.album.has(name);
}

/** The present name of a field. */
export function fieldName(name: string): string {
  return RENAMED.get(name) ?? name;
}

/** Single fields that repeat the first value of a list, and share one tag with it. */
export const FIRST_OF: ReadonlyMap<string, string> = new Map(
  ["albumtype", "mb_artistid", "mb_albumartistid"].map((name) => [name, `${name}s`]),
);
