import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../config/settings.ts";
import { truncateName } from "../fields/bytes.ts";
import { formatTime } from "../fields/time.ts";
import { isFolder, listFolder, lstat, osPath, OWN_PREFIX } from "../system/files.ts";

const DAY_MS = 86_400_000;
const BIN_NAME = /^\d{8}-\d{6}-[a-z\d]+$/;

/** Deleted files wait in the music folder, so that deleting and restoring are mere renames. */
export function trashFolder(directory: string): string {
  return path.join(directory, `${OWN_PREFIX}-trash`);
}

/** The folder for what one operation deletes. */
export function newBin(directory: string, token: string): string {
  return path.join(
    trashFolder(directory),
    `${formatTime(Date.now() / 1000, "%Y%m%d-%H%M%S")}-${token}`,
  );
}

/** The name ends in `.deleted` so that players which scan hidden folders pass over it. */
export function trashName(number: number, file: string): string {
  return `${number} ${truncateName(path.basename(file), 220)}.deleted`;
}

export function isInTrash(file: string): boolean {
  return path.basename(path.dirname(path.dirname(file))) === `${OWN_PREFIX}-trash`;
}

/** Empties bins that are too old, and the oldest while the trash is too large. */
export function expireTrash({ directory, trash }: Settings, spared: string): void {
  const root = trashFolder(directory);
  const names = isFolder(root) ? listFolder(root).filter((name) => BIN_NAME.test(name)) : [];
  const bins = names
    .map((name) => path.join(root, name))
    .filter((folder) => lstat(folder)?.isDirectory())
    .map((folder) => {
      const sizes = listFolder(folder).map((name) => lstat(path.join(folder, name))?.size ?? 0);
      return { folder, sizes, used: lstat(folder)?.mtimeMs ?? 0 };
    });
  let total = 0;
  for (const { folder, sizes, used } of bins.sort((a, b) => b.used - a.used)) {
    total += sizes.reduce((sum, size) => sum + size, 0);
    const isDue = total > trash.max_size || Date.now() - used > trash.keep_days * DAY_MS;
    if (sizes.length === 0 || (isDue && folder !== spared))
      fs.rmSync(osPath(folder), { recursive: true });
  }
}
