// The library as the view shows it, read again when it has changed.
import { setImmediate as pause } from "node:timers/promises";
import {
  chunks,
  describe,
  type Host,
  isInside,
  type Item,
  type PathFormat,
  reason,
  stat,
} from "chard";
import { PathFolder } from "./folders.ts";
import { extensionOf } from "./names.ts";
import type { Track } from "./nodes.ts";

export interface Snapshot {
  readonly tracks: ReadonlyMap<number, Track>;
  readonly folder: PathFolder;
}

export interface Choice {
  readonly query: readonly string[];
  readonly formats: readonly PathFormat[];
  readonly hasArt: boolean;
  readonly mountPoint: string;
}

/** Between these, open files get their reads. */
const BATCH = 1000;
const CHECK_MS = 200;

function* batches(host: Host, query: readonly string[], fields?: string[]): Generator<Item[]> {
  const all = [...new Set([...(fields ?? []), "artist", "title", "length"])] as "id"[];
  // By id, so that the older of two tracks with one path keeps it.
  const rows = host.library.pick("item", fields ? all : ["id"], query).sort((a, b) => a.id - b.id);
  for (const batch of chunks(rows, BATCH)) {
    const ids = batch.map(({ id }) => id);
    yield fields ? (batch as Item[]) : host.library.byIds("item", ids);
  }
}

export class Catalogue {
  /** When the library was last changed, in milliseconds. It is the time of all that is no real file. */
  time = Date.now();
  private latest?: Promise<Snapshot>;
  private version = "";
  private restsUntil = 0;

  constructor(
    private readonly host: Host,
    private readonly choice: Choice,
    private readonly warn: (message: string) => void,
  ) {}

  /** Only the first can fail. Later, a library that cannot be read is shown as it was. */
  current(): Promise<Snapshot> {
    if (this.latest && performance.now() < this.restsUntil) return this.latest;
    const before = this.latest;
    this.restsUntil = Infinity;
    return (this.latest = this.refreshed(before).catch((error: unknown) => {
      if (!before) throw error;
      this.warn(`the library cannot be read, and is shown as it was: ${reason(error)}`);
      return before;
    }));
  }

  private async refreshed(before?: Promise<Snapshot>): Promise<Snapshot> {
    const start = performance.now();
    try {
      const version = this.host.library.version();
      if (before && version === this.version) return await before;
      const snapshot = await this.read();
      this.version = version;
      this.time = stat(this.host.library.file)?.mtimeMs ?? this.time;
      return snapshot;
    } finally {
      // During an import the library changes all the time, so rest as long as reading took.
      const now = performance.now();
      this.restsUntil = now + Math.max(CHECK_MS, now - start);
    }
  }

  private async read(): Promise<Snapshot> {
    const { library } = this.host;
    const { query, formats, hasArt, mountPoint } = this.choice;
    const layout = await this.host.layout({ directory: "/", formats });
    const [tracks, folder] = [new Map<number, Track>(), new PathFolder()];
    /** The album of all the tracks in a folder, or null. */
    const albumIn = new Map<PathFolder, number | null>();

    const place = (item: Item): void => {
      const { id, path, artist, title, length, album_id } = item;
      // The view would wait for itself.
      if (isInside(mountPoint, path)) return;
      const track = { kind: "file", id, path, artist, title, length } as const;
      tracks.set(id, track);
      try {
        const home = folder.add(layout.track(item), track);
        albumIn.set(home, albumIn.has(home) && albumIn.get(home) !== album_id ? null : album_id);
      } catch (error) {
        this.warn(`${describe(item)} is left out of library/: ${reason(error)}`);
      }
    };
    for (const batch of batches(this.host, query, layout.fields())) {
      library.reading(() => batch.forEach(place));
      await pause();
    }

    const pictured = hasArt ? library.pick("album", ["id", "artpath"]) : [];
    const ids = pictured.flatMap(({ id, artpath }) => (artpath ? id : []));
    const albums = new Map(library.byIds("album", ids).map((album) => [album.id, album]));
    library.reading(() => {
      for (const [home, id] of albumIn) {
        const album = albums.get(id ?? -1);
        if (!album?.artpath) continue;
        const name = layout.art(album, "/", extensionOf(album.artpath));
        home.add(name, { kind: "file", path: album.artpath });
      }
    });
    return { tracks, folder };
  }
}
