// From Deezer's albums and tracks to candidates.
import { type AlbumInfo, knownValues, type TrackInfo, type Values } from "chard";
import type { Album, Artist, Track } from "./client.ts";

/** Goes by id, since Deezer translates the name. */
const VARIOUS = 5080;

interface Credit {
  /** The main artists. Deezer names featured ones in the title. */
  readonly name: string;
  readonly aliases: readonly string[];
  readonly names: readonly string[];
  readonly ids: readonly string[];
}

function creditOf({ artist, contributors }: Album | Track): Credit {
  const listed = contributors.length > 0 ? contributors : artist ? [artist] : [];
  const all = [...new Map(listed.map((it) => [it.name, it])).values()].filter((it) => it.name);
  const join = (artists: readonly Artist[]): string => artists.map((it) => it.name).join(", ");
  const name = join(all.filter(({ role }) => role !== "Featured")) || join(all);
  return {
    name,
    aliases: [...new Set([artist?.name ?? "", join(all)])].filter((it) => it && it !== name),
    names: all.map((it) => it.name),
    ids: all.flatMap(({ id }) => (id ? [String(id)] : [])),
  };
}

/** `now` is in seconds. */
export function rankFields({ rank }: Track, now: number): Values {
  return rank === undefined ? {} : { deezer_track_rank: rank, deezer_updated: now };
}

export function trackInfo(track: Track, now: number): TrackInfo {
  const { name, aliases, names, ids } = creditOf(track);
  return {
    id: String(track.id),
    title: track.title,
    artist: name || undefined,
    artistAliases: aliases,
    length: track.duration,
    medium: track.disk_number,
    mediumIndex: track.track_position,
    url: `https://www.deezer.com/track/${track.id}`,
    fields: knownValues({
      artists: names,
      mb_artistid: ids[0],
      mb_artistids: ids,
      isrc: track.isrc,
      deezer_track_id: track.id,
      ...rankFields(track, now),
    }),
  };
}

/** Some lists lack disc or track numbers, which then follow from the order. */
function numbered(tracks: readonly Track[]): Track[] {
  let [disc, position] = [1, 0];
  return tracks.map((track) => {
    const { disk_number = disc } = track;
    position = track.track_position ?? (disk_number === disc ? position + 1 : 1);
    disc = disk_number;
    return { ...track, disk_number, track_position: position };
  });
}

export function albumInfo(album: Album, tracks: readonly Track[], now: number): AlbumInfo {
  const { name, aliases, names, ids } = creditOf(album);
  const isVarious = album.artist?.id === VARIOUS;
  const [year, month, day] = /^\d{4}(-\d\d){0,2}$/.test(album.release_date)
    ? album.release_date.split("-").map(Number)
    : [];
  const artistIds = isVarious ? [String(VARIOUS)] : ids;
  return {
    id: String(album.id),
    album: album.title,
    artist: isVarious ? "Various Artists" : name,
    artistAliases: isVarious ? [] : aliases,
    isVarious,
    url: `https://www.deezer.com/album/${album.id}`,
    tracks: numbered(tracks).map((track) => trackInfo(track, now)),
    fields: knownValues({
      year,
      month,
      day,
      albumartists: isVarious ? [] : names,
      mb_albumartistid: artistIds[0],
      mb_albumartistids: artistIds,
      albumtype: album.record_type === "compile" ? "compilation" : album.record_type,
      label: album.label,
      barcode: album.upc,
      deezer_album_id: album.id,
      cover_art_url: album.cover_xl,
    }),
  };
}
