// From a Discogs release to candidates.
import { type AlbumInfo, knownValues, type TrackInfo, type Values } from "chard";
import type { Artist, Master, Release } from "./client.ts";
import { contributors, guests, isVarious, joined, nameOf, plainName, scopeOf } from "./credits.ts";
import type { Settings } from "./settings.ts";
import { carriers, type Track, tracksOf } from "./tracklist.ts";

const pageOf = ({ id }: Release): string => `https://www.discogs.com/release/${id}`;
const named = (artists: readonly Artist[]): Artist[] => artists.filter(({ name }) => name);
const idsOf = (artists: readonly Artist[]): string[] =>
  artists.flatMap(({ id }) => (id ? [String(id)] : []));

/** `released` is `1994`, `1994-03-00` or `1994-03-14`. */
function dates(release: Release, master: Master | undefined): Values {
  const [, ...parts] =
    /^(\d{4})(?:-(0\d|1[0-2])(?:-([0-2]\d|3[01]))?)?$/.exec(release.released) ?? [];
  const [given, month, day] = parts.map(Number);
  const year = given || release.year;
  const original = release.master_id
    ? { original_year: master?.year }
    : { original_year: year, original_month: month, original_day: month && day };
  return knownValues({ year, month, day: month && day, ...original });
}

/** What holds for a track of the release whether or not the rest is imported with it. */
function releaseFields(release: Release, master: Master | undefined, settings: Settings): Values {
  const { styles, genres, identifiers, images } = release;
  const [label] = release.labels;
  const barcodes = identifiers
    .filter(({ type }) => type === "Barcode")
    .map(({ value }) => value.replace(/[\s-]/g, ""));
  return knownValues({
    ...dates(release, master),
    genres: [...new Set([...styles, ...(settings.append_style_genre ? genres : [])])].filter(
      Boolean,
    ),
    style: genres.join(settings.separator),
    label: label && plainName(label.name, settings),
    catalognum: label?.catno.toLowerCase() === "none" ? undefined : label?.catno,
    barcode: barcodes.find((it) => /^\d{8,14}$/.test(it)),
    country: release.country,
    discogs_albumid: release.id,
    discogs_artistid: release.artists[0]?.id,
    discogs_labelid: label?.id,
    cover_art_url: (images.find(({ type }) => type === "primary") ?? images[0])?.uri,
  });
}

function artistOf(
  track: Track,
  release: Release,
  settings: Settings,
): Pick<TrackInfo, "artist" | "artistAliases" | "fields"> {
  const { anv, featured_string } = settings;
  const main = named(track.artists.length > 0 ? track.artists : release.artists);
  const featured = guests(main, track.credits);
  const all = [...main, ...featured];
  const credit = (isAsPrinted: boolean): string =>
    [main, featured]
      .map((artists) => joined(artists, isAsPrinted, settings))
      .filter(Boolean)
      .join(` ${featured_string.trim()} `);
  const spellings = [false, true].flatMap((it) => [credit(it), joined(main, it, settings)]);
  return {
    artist: credit(anv.artist) || undefined,
    artistAliases: [...new Set(spellings)].filter((it) => it && it !== credit(anv.artist)),
    fields: knownValues({
      artist_credit: credit(anv.artist_credit),
      artists: all.map((it) => nameOf(it, anv.artist, settings)),
      artists_credit: all.map((it) => nameOf(it, anv.artist_credit, settings)),
      mb_artistid: idsOf(all)[0],
      mb_artistids: idsOf(all),
    }),
  };
}

function tracksInfo(release: Release, settings: Settings): TrackInfo[] {
  const tracks = tracksOf(release);
  const positions = tracks.flatMap((track) => track.positions);
  const scopes = release.extraartists.map((it) => scopeOf(it, positions));
  const counts = new Map<number, number>();
  const taken = new Set<string>();
  return tracks.map((track, at) => {
    const [position = ""] = track.positions;
    const key = position && !taken.has(position) ? position : `#${at + 1}`;
    taken.add(key);
    counts.set(track.disc, (counts.get(track.disc) ?? 0) + 1);
    const fromRelease = release.extraartists.filter((_, credit) =>
      track.positions.some((it) => scopes[credit]?.has(it)),
    );
    const prefix = settings.index_tracks ? track.divisions.join(", ") : "";
    const { fields, ...artist } = artistOf(track, release, settings);
    return {
      id: `${release.id}-${key}`,
      title: prefix ? `${prefix}: ${track.title}` : track.title,
      ...artist,
      length: track.length,
      medium: track.disc,
      mediumIndex: counts.get(track.disc),
      url: pageOf(release),
      fields: knownValues({
        ...fields,
        ...contributors([...track.credits, ...fromRelease], settings),
        track_alt: position,
        disctitle: track.discTitle,
        media: track.media,
      }),
    };
  });
}

/** Undefined for a release with no tracks or no artist, such as a draft. */
export function albumInfo(
  release: Release,
  master: Master | undefined,
  settings: Settings,
): AlbumInfo | undefined {
  const { anv } = settings;
  const artists = named(release.artists);
  const tracks = tracksInfo(release, settings);
  if (tracks.length === 0 || artists.length === 0) return undefined;
  const [format] = carriers(release);
  const names = isVarious(artists)
    ? {}
    : {
        albumartist_credit: joined(artists, anv.artist_credit, settings),
        albumartists: artists.map((it) => nameOf(it, anv.album_artist, settings)),
        albumartists_credit: artists.map((it) => nameOf(it, anv.artist_credit, settings)),
      };
  const artist = joined(artists, anv.album_artist, settings);
  return {
    id: String(release.id),
    album: release.title,
    artist,
    artistAliases: [joined(artists, !anv.album_artist, settings)].filter((it) => it !== artist),
    isVarious: isVarious(artists),
    url: pageOf(release),
    tracks,
    fields: knownValues({
      ...releaseFields(release, master, settings),
      ...names,
      albumtype: format?.descriptions.join(", "),
      media: format?.name,
      mb_albumartistid: idsOf(artists)[0],
      mb_albumartistids: idsOf(artists),
      mb_releasegroupid: release.master_id && String(release.master_id),
    }),
  };
}

/** The release's tracks, each by itself. They name their album, which helps a later reimport. */
export function singletons(
  release: Release,
  master: Master | undefined,
  settings: Settings,
): TrackInfo[] {
  const shared = { album: release.title, ...releaseFields(release, master, settings) };
  return tracksInfo(release, settings).map((track) => ({
    ...track,
    fields: { ...shared, ...track.fields },
  }));
}
