// What a candidate means for a track's fields.
import type { Values } from "../fields/model.ts";
import { FIELDS, FIRST_OF } from "../fields/table.ts";
import type { Value } from "../fields/types.ts";
import type { AlbumInfo, TrackInfo } from "./info.ts";
import { discCount } from "./matcher.ts";

export interface TaggingSettings {
  readonly per_disc_numbering: boolean;
  readonly original_date: boolean;
  readonly artist_credit: boolean;
  readonly va_name: string;
  readonly overwrite_null: { readonly album: readonly string[]; readonly track: readonly string[] };
}

/** A track that names no artist of its own has the album's. */
const FROM_ALBUM = [
  "artist_sort",
  "artist_credit",
  "artists",
  "artists_sort",
  "artists_credit",
  "mb_artistid",
  "mb_artistids",
];

function complete(
  given: Values,
  emptied: readonly string[],
  { original_date }: TaggingSettings,
): Values {
  const values: Record<string, Value> = {
    ...Object.fromEntries(emptied.map((name) => [name, null])),
    ...given,
  };
  for (const prefix of ["", "original_"].filter((it) => values[`${it}year`])) {
    // A new year does not go with the old month.
    values[`${prefix}month`] ??= 0;
    values[`${prefix}day`] ??= 0;
  }
  if (original_date && values.original_year)
    for (const part of ["year", "month", "day"]) values[part] = values[`original_${part}`] ?? 0;
  for (const [single, list] of FIRST_OF) {
    const [first, all] = [values[single], values[list]];
    if (first)
      values[list] = [...new Set([String(first), ...(typeof all === "object" ? (all ?? []) : [])])];
    else if (typeof all === "object" && all?.[0]) values[single] = all[0];
  }
  return values;
}

/** The values that an album gives to itself and to all its tracks. */
export function albumValues(album: AlbumInfo, source: string, settings: TaggingSettings): Values {
  const credited = settings.artist_credit && album.fields?.albumartist_credit;
  const given = {
    ...album.fields,
    album: album.album,
    albumartist: album.isVarious ? settings.va_name : credited || album.artist,
    comp: album.isVarious ?? false,
    disctotal: discCount(album),
    mb_albumid: album.id,
    data_source: source,
  };
  return complete(given, settings.overwrite_null.album, settings);
}

/** All the values for one track, of `album` or by itself. */
export function trackValues(
  track: TrackInfo,
  album: AlbumInfo | undefined,
  source: string,
  settings: TaggingSettings,
): Values {
  const shared = album ? albumValues(album, source, settings) : {};
  const isAlbumsArtist = track.artist === undefined || track.artist === album?.artist;
  const borrowed = FROM_ALBUM.flatMap((name) => {
    const value = isAlbumsArtist ? shared[name.replace("artist", "albumartist")] : undefined;
    return value ? [[name, value] as const] : [];
  });
  const own = { ...Object.fromEntries(borrowed), ...track.fields };
  const artist = (settings.artist_credit && own.artist_credit) || (track.artist ?? album?.artist);
  const named = {
    title: track.title,
    mb_trackid: track.id,
    data_source: source,
    ...(artist && { artist }),
    ...(track.length && { length: track.length }),
  };
  // An album's flexible fields stay on the album, where its tracks see them.
  const inherited = Object.entries(shared).filter(([name]) => FIELDS.item.has(name));
  return {
    ...Object.fromEntries(inherited),
    ...complete({ ...own, ...named }, settings.overwrite_null.track, settings),
    ...(album && numbering(track, album, settings.per_disc_numbering)),
  };
}

function numbering(track: TrackInfo, { tracks }: AlbumInfo, isPerDisc: boolean): Values {
  const among = isPerDisc ? tracks.filter(({ medium }) => medium === track.medium) : tracks;
  const place = among.indexOf(track) + 1;
  return {
    track: isPerDisc ? (track.mediumIndex ?? place) : place,
    tracktotal: among.length,
    disc: track.medium ?? 1,
  };
}
