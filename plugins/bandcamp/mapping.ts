// A release as candidates for the importer.
import type { AlbumInfo, TrackInfo } from "chard";
import { artistsIn } from "./names.ts";
import type { EditionTrack, Release } from "./release.ts";

function toTrack(track: EditionTrack, { sellerUrl }: Release): TrackInfo {
  const { id, title, artist, length, guests } = track;
  return {
    id,
    url: id,
    title,
    artist,
    // Downloads name the guests in the title, and only the main artist as the artist.
    artistAliases: guests ? [artist.replace(` ${guests}`, "")] : [],
    length,
    fields: { ...track.fields, mb_artistid: sellerUrl },
  };
}

export function toAlbums(release: Release): AlbumInfo[] {
  return release.editions.map(({ id, album, artist, isVarious, tracks, fields }) => ({
    id,
    url: release.url,
    album,
    artist,
    isVarious,
    fields: { ...fields, albumartists: artistsIn(artist), mb_albumartistid: release.sellerUrl },
    tracks: tracks.map((track) => ({
      ...toTrack(track, release),
      medium: track.disc,
      mediumIndex: track.indexOnDisc,
    })),
  }));
}

/** The track of a track's page, with all that the page says. */
export function toSingletons(release: Release): TrackInfo[] {
  const [edition] = release.editions;
  if (!release.isTrack || !edition) return [];
  return edition.tracks
    .map((track) => toTrack(track, release))
    .map((info) => ({ ...info, fields: { ...edition.fields, ...info.fields } }));
}
