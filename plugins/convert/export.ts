// Converting into another folder. The library is only read, so others may change it meanwhile.
import fs from "node:fs";
import path from "node:path";
import {
  type Album,
  type Change,
  type Item,
  joinWords,
  lstat,
  makeFolder,
  osPath,
  publish,
  removeFile,
  type Sequence,
  stat,
  type Step,
  UserError,
} from "chard";
import type { Conversion } from "./conversion.ts";
import { place } from "./places.ts";

/** Starts the keys of the notes that name the originals which `-k` has put away. */
export const BACKUP = "backup\n";

interface Placed {
  readonly item: Item;
  readonly to: string;
}

/** Just this is kept of each track, since a whole library may be converted. */
export interface Exported {
  readonly albumId: number | null;
  readonly to: string;
  readonly isNew: boolean;
}

export const exported = ({ album_id }: Item, to: string, isNew: boolean): Exported => ({
  albumId: album_id,
  to,
  isNew,
});

type Way = "encode" | "copy" | "link" | "hardlink";

const WAYS: Readonly<Record<Way, { done: string; command?: readonly string[] }>> = {
  encode: { done: "encoded" },
  copy: { done: "copied", command: ["cp"] },
  link: { done: "linked", command: ["ln", "-s"] },
  hardlink: { done: "linked", command: ["ln"] },
};

function wayOf(conversion: Conversion, item: Item): Way {
  const { link, hardlink } = conversion.options;
  return conversion.encodes(item) ? "encode" : hardlink ? "hardlink" : link ? "link" : "copy";
}

/** A work file for a track that is encoded or copied. Undefined if its own file will do as it is. */
async function workFile(conversion: Conversion, { item, to }: Placed): Promise<string | undefined> {
  const { host, options } = conversion;
  const encodes = conversion.encodes(item);
  const own = options.embed || !encodes ? host.tags.pictures(item.path) : [];
  const update = {
    fields: options.write_metadata ? await host.tags.forCopy(item, to) : undefined,
    pictures: await conversion.pictures(item, own),
  };
  return encodes ? conversion.encode(item.path, update) : conversion.tagged(item.path, update);
}

async function make(conversion: Conversion, { item, to }: Placed): Promise<void> {
  const way = wayOf(conversion, item);
  if (way === "link" || way === "hardlink") {
    makeFolder(path.dirname(to));
    if (way === "link") return fs.symlinkSync(osPath(item.path), osPath(to));
    return fs.linkSync(fs.realpathSync.native(osPath(item.path), "buffer"), osPath(to));
  }
  const work = await workFile(conversion, { item, to });
  await publish(to, { file: work ?? item.path }).finally(() => work && removeFile(work));
}

/** The old file may not be one that convert made, so it goes to the trash, by a change. */
async function replacement(conversion: Conversion, { item, to }: Placed): Promise<Change> {
  const way = wayOf(conversion, item);
  const arrival: Step =
    way === "link" || way === "hardlink"
      ? { kind: way, from: item.path, to }
      : {
          kind: "create",
          path: to,
          content: { file: (await workFile(conversion, { item, to })) ?? item.path },
        };
  return { label: to, steps: [{ kind: "delete", path: to }, arrival] };
}

/** Gives the tracks that are now at `dest`. */
export async function exportTracks(
  conversion: Conversion,
  ids: readonly number[],
  dest: string,
): Promise<Exported[]> {
  const { host, options, encoder } = conversion;
  const { pretend, refresh, threads } = options;
  const backups = refresh ? host.notes(BACKUP) : undefined;
  const rounds = { label: "Converting", threads, name: (item: Item) => host.library.format(item) };
  const places = await place(conversion, ids, dest);
  const placed = (item: Item): Placed => ({ item, to: places.get(item.id) ?? "" });
  const done = new Map<number, Exported>();
  /** Tracks' ids, by the files that are to be replaced. */
  const stale = new Map<string, number>();

  async function announce({ item, to }: Placed): Promise<void> {
    const { done: verb, command } = WAYS[wayOf(conversion, item)];
    done.set(item.id, exported(item, to, true));
    if (pretend)
      return host.ui.print(
        joinWords(command ? [...command, item.path, to] : encoder.commandLine(item.path, to)),
      );
    conversion.announce(`${verb} ${to}`);
    await host.emit("after_convert", { item, dest: to, keepnew: false });
  }

  const items = host.library.streamByIds(
    "item",
    ids.filter((id) => places.has(id)),
  );
  await host.each(items, rounds, async (item) => {
    const { to } = placed(item);
    const [source, old] = [stat(item.path), lstat(to)];
    const isStale =
      backups?.has(to) === false &&
      old?.isFile() &&
      (source?.mtimeMs ?? 0) > old.mtimeMs &&
      !host.library.owns(to);
    if (old && !isStale) return void done.set(item.id, exported(item, to, false));
    if (!source) throw new UserError(`${item.path} is missing`);
    if (isStale && !pretend) return void stale.set(to, item.id);
    if (!pretend) await make(conversion, { item, to });
    await announce({ item, to });
  });
  if (stale.size > 0) {
    const onMade = ({ label }: Change): unknown => {
      const item = host.library.item(stale.get(label) ?? 0);
      return item && announce(placed(item));
    };
    const outdated = host.library.streamByIds("item", [...stale.values()]);
    await host.changes.each(outdated, { ...rounds, onMade }, (item) =>
      replacement(conversion, placed(item)),
    );
  }
  return ids.flatMap((id) => done.get(id) ?? []);
}

/** Puts each album's art beside the first of its tracks. */
export async function exportArt(
  conversion: Conversion,
  albums: Sequence<Album>,
  tracks: readonly Exported[],
): Promise<void> {
  const { host, options } = conversion;
  const layout = await host.layout();
  const folders = new Map(
    tracks.toReversed().map(({ albumId, to }) => [albumId, path.dirname(to)]),
  );
  await host.each(albums, { threads: 1 }, async (album) => {
    const folder = folders.get(album.id);
    const art = folder === undefined ? undefined : await conversion.art(album);
    const to = art && folder && layout.art(album, folder, art.extension);
    if (!art || !to || lstat(to)) return;
    if (options.pretend) host.ui.print(joinWords(["cp", album.artpath ?? "", to]));
    else await publish(to, art.data);
  });
}

/** `name` starts at `dest`, and the entries start at the playlist's own folder. */
export async function exportPlaylist(
  { host, options }: Conversion,
  name: string,
  dest: string,
  tracks: readonly Exported[],
): Promise<void> {
  const file = path.resolve(dest, name);
  const size = stat(file)?.size ?? 0;
  if (size > 2 ** 24 || (size > 0 && !host.readText(file).startsWith("#EXTM3U")))
    throw new UserError(`${file} is there already, and is not a playlist that convert has written`);
  const entries = tracks.flatMap(({ to }) => {
    const entry = path.relative(path.dirname(file), to).replace(/^#/, "./#");
    if (!/[\r\n]/.test(entry)) return [entry];
    host.fail(to, "a playlist cannot name a file that has a line break in its name");
    return [];
  });
  if (!options.pretend)
    await publish(file, ["#EXTM3U", ...entries, ""].join("\n"), { replaces: true });
}
