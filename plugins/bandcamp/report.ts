// A release in the JSON shape of beetcamp, where a field without a value is null or an empty list.
import { artistsIn } from "./names.ts";
import type { Edition, EditionTrack, Release } from "./release.ts";

type Report = Record<string, unknown>;

const blank = (names: string, value: unknown = null): Report =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, value]));

const BLANK = {
  ...blank("artist_credit artist_sort genres"),
  ...blank("artists_credit artists_sort", []),
};
const BLANK_RELEASE = {
  ...blank(`albumtype barcode comments country cover_art_url day label month original_day
    original_month original_year release_group_title style year`),
  albumtypes: [],
  catalognum: "",
};
const BLANK_ALBUM = blank(`albumdisambig albumstatus asin discogs_albumid discogs_artistid
  discogs_labelid language releasegroup_id releasegroupdisambig script`);
const BLANK_TRACK = blank(`album arrangers bpm composer_sort composers disctitle index initial_key
  lyricists mb_workid medium medium_index medium_total release_track_id remixers track_alt work
  work_disambig`);
const BLANK_ALBUM_TRACK = blank("arrangers_ids composers_ids lyricists_ids remixers_ids", []);

const sorted = (report: Report): Report =>
  Object.fromEntries(Object.entries(report).sort(([a], [b]) => (a < b ? -1 : 1)));

function common(artist: string, { fields }: Edition, { url, sellerUrl }: Release): Report {
  return {
    ...BLANK,
    artist,
    artists: artistsIn(artist),
    artist_id: sellerUrl,
    artists_ids: [sellerUrl],
    data_source: "bandcamp",
    data_url: url,
    media: fields.media,
  };
}

function releaseReport({ fields }: Edition): Report {
  const types = fields.albumtypes;
  return {
    ...BLANK_RELEASE,
    ...fields,
    albumtypes: typeof types === "object" && types ? [...types].sort() : [],
  };
}

function trackReport(track: EditionTrack, edition: Edition, release: Release): Report {
  return {
    ...BLANK_TRACK,
    ...common(track.artist, edition, release),
    ...track.fields,
    title: track.title,
    track_id: track.id,
    length: track.length ?? null,
  };
}

function albumReport(edition: Edition, release: Release): Report {
  return sorted({
    ...BLANK_ALBUM,
    ...common(edition.artist, edition, release),
    ...releaseReport(edition),
    album: edition.album,
    album_id: edition.id,
    mediums: edition.discs,
    va: edition.isVarious,
    tracks: edition.tracks.map((track, at) =>
      sorted({
        ...BLANK_ALBUM_TRACK,
        ...trackReport(track, edition, release),
        album: edition.album,
        index: at + 1,
        medium: track.disc,
        medium_index: track.indexOnDisc,
        medium_total: track.tracksOnDisc,
      }),
    ),
  });
}

/** For a track's page one object, and for an album's a list with one for each medium. */
export function report(release: Release): Report | Report[] {
  const [edition] = release.editions;
  const [track] = edition?.tracks ?? [];
  if (!release.isTrack || !edition || !track)
    return release.editions.map((it) => albumReport(it, release));
  const fields = Object.entries(releaseReport(edition)).filter(([name]) => name !== "albumstatus");
  return sorted({ ...trackReport(track, edition, release), ...Object.fromEntries(fields) });
}
