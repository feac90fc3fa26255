// The renames that make a staged change visible. They can be run forwards or backwards from
// wherever they stand, so a crash and an ordinary failure are mended by the same code.
import fs from "node:fs";
import path from "node:path";
import { fold } from "../query/text.ts";
import { exists, isTaken, listFolder, lstat, osPath, removeFile } from "../system/files.ts";
import { numbered } from "./names.ts";
import { type ChangeRecord, hasMark, type Route, type Work } from "./record.ts";

interface Hop {
  readonly route: Route;
  /** The index of the stop that it leaves. */
  readonly leg: number;
  readonly from: string;
  readonly to: string;
}

/** A rename would replace its target without a word. */
function rename(from: string, to: string): void {
  if (isTaken(to)) throw new Error(`${to} already exists`);
  fs.renameSync(osPath(from), osPath(to));
}

export class Journey {
  private readonly hops: readonly Hop[];
  /** The stop at which each file stands; -1 for one that is nowhere to be found. */
  private readonly positions: Map<Route, number>;

  constructor(private readonly work: Work) {
    const hops = work.routes.flatMap((route) =>
      route.stops
        .slice(1)
        .map((to, leg): Hop => ({ route, leg, from: route.stops[leg] ?? "", to })),
    );
    const turn = ({ route, leg }: Hop): number => (leg === 0 ? route.turn : 1);
    this.hops = hops.sort((a, b) => turn(a) - turn(b));
    this.positions = new Map(work.routes.map((route) => [route, 0]));
  }

  /** Looks on the disk for how far an earlier run came. */
  locate(): void {
    for (const route of this.work.routes) {
      const found = route.stops.map(lstat);
      const fits = found.map((stats) => hasMark(stats, route.mark));
      // Some file systems number their files afresh at each mount.
      const exact = found.findIndex((stats, at) => fits[at] && stats?.ino === route.mark?.ino);
      this.positions.set(route, exact >= 0 ? exact : fits.indexOf(true));
    }
  }

  /** Whether a file's folders are all missing, as they are when its disk is not mounted. */
  isOutOfReach(): boolean {
    const isAway = (route: Route): boolean =>
      !route.stops.some((stop) => exists(path.dirname(stop)));
    return this.work.routes.some((route) => this.positions.get(route) === -1 && isAway(route));
  }

  forward(): void {
    const lost = this.work.routes.find((route) => this.positions.get(route) === -1);
    if (lost) throw new Error(`${lost.origin ?? lost.stops[0]} has changed in the meantime`);
    for (const { route, leg, from, to } of this.hops) {
      if (this.positions.get(route) !== leg) continue;
      if (route.origin === undefined && !hasMark(lstat(from), route.mark)) {
        throw new Error(`another program has just changed ${from}`);
      }
      if (route.replaces) this.replace(from, to, route.replaces);
      else rename(from, to);
      this.positions.set(route, leg + 1);
    }
  }

  /** With a hard link as the backup, there is no moment at which the name leads to no file. */
  private replace(
    from: string,
    to: string,
    { backup, mark }: NonNullable<Route["replaces"]>,
  ): void {
    const old = lstat(to) ?? lstat(backup);
    if (!hasMark(old, mark)) throw new Error(`another program has just changed ${to}`);
    try {
      if (!lstat(backup)) fs.linkSync(osPath(to), osPath(backup));
    } catch {
      rename(to, backup);
    }
    fs.renameSync(osPath(from), osPath(to));
  }

  /** Puts every file back, and removes those that were made. */
  backward(): void {
    for (const { route, leg, from, to } of this.hops.toReversed()) {
      const hasArrived = this.positions.get(route) === leg + 1;
      const backup = route.replaces?.backup;
      if (backup !== undefined) {
        if (lstat(backup) && (hasArrived || !lstat(to))) fs.renameSync(osPath(backup), osPath(to));
        removeFile(backup);
      } else if (hasArrived && !this.isLastCopy(route)) {
        rename(to, from);
      }
      if (hasArrived) this.positions.set(route, leg);
    }
    for (const { origin, stops } of this.work.routes.filter(
      (route) => route.mark && this.isLastCopy(route),
    )) {
      const [temp = "", place = origin ?? ""] = stops;
      let number = 0;
      while (lstat(numbered(place, number))) number++;
      if (lstat(temp)?.isFile()) rename(temp, numbered(place, number));
    }
    for (const temp of this.work.temps) removeFile(temp);
  }

  /** A copy whose original has gone since a crash is not chard's to remove any more. */
  private isLastCopy({ origin }: Route): boolean {
    if (origin === undefined || lstat(origin)) return false;
    const isParked = (other: Route): boolean =>
      other.stops[0] === origin && this.positions.get(other) === 1;
    return !this.work.routes.some(isParked);
  }
}

/**
 * Where case is ignored, a move from `abba/` to `ABBA/` leaves the folder as it was spelled. Either
 * spelling finds the files, so this needs no journal, and no harm is done if it fails.
 */
export function respellFolders({ files }: ChangeRecord): void {
  for (const { from, to } of files.filter(({ how }) => how === "move")) {
    const [old, wanted] = [from, to].map((file) => path.dirname(file).split(path.sep)) as [
      string[],
      string[],
    ];
    for (
      let depth = 1;
      depth <= wanted.length && fold(old[depth - 1] ?? "") === fold(wanted[depth - 1] ?? "");
      depth++
    ) {
      if (old[depth - 1] === wanted[depth - 1]) continue;
      const folder = wanted.slice(0, depth).join(path.sep);
      try {
        const names = listFolder(path.dirname(folder));
        const present = names.find((name) => fold(name) === fold(path.basename(folder)));
        if (!present || names.includes(path.basename(folder))) continue;
        fs.renameSync(osPath(path.join(path.dirname(folder), present)), osPath(folder));
      } catch {
        return;
      }
    }
  }
}

/** The folders whose lists of names a change alters. */
export function foldersOf({ routes, made }: Work): string[] {
  const parents = made.flatMap(([folder, root]) => [root, ...foldersBetween(folder, root)]);
  return [...parents, ...routes.flatMap(({ stops }) => stops.map((stop) => path.dirname(stop)))];
}

/** `folder` and its ancestors, innermost first, as far as they lie below `root`. */
export function foldersBetween(folder: string, root: string): string[] {
  const parent = path.dirname(folder);
  return folder.length <= root.length || parent === folder
    ? []
    : [folder, ...foldersBetween(parent, root)];
}
