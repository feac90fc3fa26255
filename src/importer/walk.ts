import path from "node:path";
import type { Settings } from "../config/settings.ts";
import { reason } from "../errors.ts";
import { globMatcher } from "../query/regex.ts";
import { listFolder, OWN_PREFIX, stat } from "../system/files.ts";

/** Files that lie together as one album would. */
export interface Folder {
  /** Several, for an album with a folder for each disc. */
  readonly paths: string[];
  readonly files: string[];
}

/** Up to and with the word that comes before a disc's number. */
const DISC = /^(.*?(?:dis[ck]|cd|cassette|digital media|vinyl))[^\p{L}\p{N}]*\d/iu;

const discPrefix = (folder: string): string | undefined =>
  DISC.exec(path.basename(folder))?.[1]?.toLowerCase();

function byName(a: string, b: string): number {
  const [first, second] = [a.toLowerCase() + a, b.toLowerCase() + b];
  return first < second ? -1 : Number(first > second);
}

/** Finds the folders that hold files, in the order of their names. Links are followed, once. */
export class Walker {
  private readonly isIgnored: (name: string) => boolean;
  private readonly visited = new Set<string>();

  constructor(
    { ignore, ignore_hidden }: Settings,
    private readonly warn: (message: string) => void,
  ) {
    const matches = globMatcher(ignore);
    this.isIgnored = (name) =>
      matches(name) || name === "__MACOSX" || name.startsWith(ignore_hidden ? "." : OWN_PREFIX);
  }

  *walk(folder: string): Generator<Folder> {
    const { files, folders } = this.list(folder);
    if (files.length > 0) yield { paths: [folder], files };
    const discs = new Map<string, string[]>();
    for (const child of folders) {
      const prefix = discPrefix(child);
      if (prefix !== undefined) discs.set(prefix, [...(discs.get(prefix) ?? []), child]);
    }
    for (const child of folders) {
      const set = discs.get(discPrefix(child) ?? "") ?? [child];
      if (set.length === 1) yield* this.walk(child);
      else if (set[0] === child) yield* this.flat(set);
    }
  }

  /** Everything below some folders, as one. */
  *flat(folders: readonly string[]): Generator<Folder> {
    const found = folders.flatMap((folder) => [...this.walk(folder)]);
    if (found.length > 0)
      yield {
        paths: found.flatMap(({ paths }) => paths),
        files: found.flatMap(({ files }) => files),
      };
  }

  private list(folder: string): { files: string[]; folders: string[] } {
    const found = { files: [] as string[], folders: [] as string[] };
    try {
      const { dev, ino } = stat(folder) ?? {};
      // Some network file systems number nothing.
      if (ino && this.visited.has(`${dev} ${ino}`)) return found;
      this.visited.add(`${dev} ${ino}`);
      for (const name of listFolder(folder)
        .filter((it) => !this.isIgnored(it))
        .sort(byName)) {
        const file = path.join(folder, name);
        const stats = this.look(file);
        if (stats?.isDirectory()) found.folders.push(file);
        else if (stats?.isFile()) found.files.push(file);
      }
    } catch (error) {
      this.warn(`cannot read the folder ${folder}: ${reason(error)}`);
    }
    return found;
  }

  private look(file: string): ReturnType<typeof stat> {
    try {
      const stats = stat(file);
      if (!stats) this.warn(`cannot read ${file}: it is a link that leads nowhere`);
      return stats;
    } catch (error) {
      this.warn(`cannot read ${file}: ${reason(error)}`);
      return undefined;
    }
  }
}
