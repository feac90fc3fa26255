// Finds the library's tracks for entries that come from elsewhere.
import { type Item, type Library, TrackIndex } from "chard";
import { isUrl, looseName } from "./locations.ts";
import type { Entry } from "./service.ts";

const FIELDS = ["id", "path", "artist", "title", "album", "isrc", "length"] as const;
type Track = Pick<Item, (typeof FIELDS)[number]>;

const SPOTIFY_TRACK =
  /^(?:spotify:track:|https:\/\/open\.spotify\.com\/(?:intl-\w+\/)?track\/)(\w{22})/;

export const entryOf = ({ id, path, artist, title, album, isrc, length }: Track): Entry => ({
  itemId: id,
  location: path,
  artist: artist || undefined,
  title: title || undefined,
  album: album || undefined,
  isrc: isrc || undefined,
  length: length || undefined,
});

export const entriesFor = (library: Library, query: readonly string[]): Entry[] =>
  library.pick("item", FIELDS, query).map(entryOf);

/** Gives the entries that have an `itemId` the library's values of today. */
export function refreshed(library: Library, entries: readonly Entry[]): Entry[] {
  const ids = [...new Set(entries.flatMap(({ itemId }) => itemId ?? []))];
  const items = new Map(Array.from(library.streamByIds("item", ids), (it) => [it.id, entryOf(it)]));
  return entries.map((entry) => items.get(entry.itemId ?? 0) ?? { ...entry, itemId: undefined });
}

const partsOf = (file: string): string[] => looseName(file).split(/[\\/]/);

/** The album's folder and the file's name, which stay the same on another machine or in a copy. */
const tailOf = (file: string, depth: number): string =>
  partsOf(file)
    .slice(-depth)
    .join("/")
    .replace(/\.\w{2,4}$/, "")
    .toLowerCase();

/** What a path such as `Artist/Album/01 Title.mp3` or `Artist - Album - Title.mp3` says. */
export function guessNames(file: string): Entry {
  const [name = "", album, artist] = partsOf(file).reverse();
  const stem = name.replace(/\.\w{2,4}$/, "").replaceAll("_", " ");
  const words = stem.replace(/^\d{1,3}(?:-\d{1,3})?(?:[.)]\s*|\s+-\s+|\s+)(?=\S)/, "").split(" - ");
  const title = words.pop()?.trim();
  if (words.length === 0) return { artist, album, title };
  return { artist: words[0]?.trim(), album: words.slice(1).find((it) => !/^\d+$/.test(it)), title };
}

const isFile = (entry: Entry): entry is Entry & { location: string } =>
  entry.location !== undefined && !isUrl(entry.location);

/** Holds for one version of the library. Each index is made when it is first needed. */
export class Matcher {
  private readonly tracks: Track[];
  private names: TrackIndex<Track> | undefined;
  private tails: Map<string, Track[]> | undefined;
  private links: Map<string, Track> | undefined;

  constructor(
    private readonly library: Library,
    readonly version: string,
  ) {
    this.tracks = library.pick("item", FIELDS, ["id+"]);
  }

  find(entry: Entry): Entry | undefined {
    const track =
      this.byLink(entry) ??
      (isFile(entry) ? this.byPath(entry.location, 3) : undefined) ??
      this.byNames(entry) ??
      (isFile(entry) && !(entry.title && entry.artist)
        ? (this.byNames({ ...entry, ...guessNames(entry.location) }) ??
          this.byPath(entry.location, 2))
        : undefined);
    return track && entryOf(track);
  }

  private byNames(entry: Entry): Track | undefined {
    if (!entry.title && !entry.isrc) return undefined;
    return (this.names ??= new TrackIndex(this.tracks)).find(entry)?.track;
  }

  private byPath(file: string, depth: 2 | 3): Track | undefined {
    if (!this.tails) {
      this.tails = new Map();
      for (const track of this.tracks) {
        const tail = tailOf(track.path, 2);
        if (!this.tails.get(tail)?.push(track)) this.tails.set(tail, [track]);
      }
    }
    const near = this.tails.get(tailOf(file, 2)) ?? [];
    const same = near.filter(({ path }) => tailOf(path, depth) === tailOf(file, depth));
    // "Album/01.mp3" could be anyone's.
    const isTelling = depth === 3 || /\p{L}{2}/u.test(tailOf(file, 1).replace(/track/, ""));
    return (
      near.find(({ path }) => path === file) ??
      (same.length === 1 && isTelling ? same[0] : undefined)
    );
  }

  private byLink({ location = "" }: Entry): Track | undefined {
    const id = SPOTIFY_TRACK.exec(location)?.[1];
    if (!id) return undefined;
    if (!this.links) {
      const ids = this.library.having("spotify_track_id");
      const linked = this.tracks.filter((it) => ids.has(it.id));
      this.links = new Map(linked.map((it) => [ids.get(it.id) ?? "", it]));
    }
    return this.links.get(id);
  }
}
