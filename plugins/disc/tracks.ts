// From a playlist's entries to files that can be encoded, and the account of what is left out.
import path from "node:path";
import { type Host, type Item, reason, type Services, stat, UserError } from "chard";

export type Listing = Awaited<ReturnType<Services["playlists"]["open"]>>;
type Entry = Listing["entries"][number];

export interface Track {
  /** Its place among the entries. */
  readonly at: number;
  /** The library's values, or else the file's. */
  readonly item: Item;
  /** The file as it is now, which the library may not know yet. */
  readonly audio: Item;
  readonly isInLibrary: boolean;
}

/** The entries that are not on the disc, and why. */
export class LeftOut {
  private readonly reasons = new Map<number, string>();

  constructor(
    private readonly host: Host,
    private readonly entries: readonly Entry[],
    private readonly playlists: Services["playlists"],
  ) {}

  get size(): number {
    return this.reasons.size;
  }

  has(at: number): boolean {
    return this.reasons.has(at);
  }

  add(at: number, why: "Missing" | "Does not fit"): void {
    this.reasons.set(at, why.toLowerCase());
    this.host.ui.info(`${why}: ${this.name(at)}`);
  }

  name(at: number): string {
    return this.playlists.label(this.entries[at] ?? {});
  }

  /** For `host.each`, which reports what `work` throws. */
  async unlessFailing<T>(places: readonly number[], work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      for (const at of places) this.reasons.set(at, `failed: ${reason(error)}`);
      throw error;
    }
  }

  csv(): Promise<string> {
    const rows = this.entries.flatMap((entry, at) => {
      const why = this.reasons.get(at);
      return why ? { ...entry, why } : [];
    });
    return this.playlists.table(rows, { reason: ({ why }) => why });
  }
}

export async function readTracks(
  host: Host,
  { entries }: Listing,
  leftOut: LeftOut,
): Promise<Track[]> {
  async function read(at: number): Promise<Track | undefined> {
    const { itemId, location = "", artist = "", title = "" } = entries[at] ?? {};
    const own = itemId === undefined ? undefined : host.library.item(itemId);
    const file = own?.path ?? location;
    if (!path.isAbsolute(file) || !stat(file)?.isFile()) return void leftOut.add(at, "Missing");
    const audio = await host.tags.read(file);
    if (!(audio.length > 0)) throw new UserError(`${file} holds no audio`);
    const item = own ?? { ...audio, artist: audio.artist || artist, title: audio.title || title };
    return { at, item, audio, isInLibrary: own !== undefined };
  }
  const rounds = { label: "Reading", name: (at: number) => leftOut.name(at) };
  const tracks = await host.each([...entries.keys()], rounds, (at) =>
    leftOut.unlessFailing([at], () => read(at)),
  );
  return tracks.filter((it) => it !== undefined);
}
