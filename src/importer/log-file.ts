import fs from "node:fs";
import path from "node:path";
import { UserError } from "../errors.ts";
import { decodeName } from "../fields/bytes.ts";
import { exists, isInside, osPath } from "../system/files.ts";
import { readTextFile } from "../system/text-file.ts";

const RETRIED = /^(asis|skip|duplicate-skip)\s+(.+)$/i;
const PASSED_OVER = /^(import|duplicate-(keep|replace|merge))\b|^$/i;

/** The folders and files that an import log names as skipped or taken as they were. */
export function pathsInLog(file: string): string[] {
  const { text, guessed } = readTextFile(file);
  // A log holds file names, which are bytes whatever their encoding.
  const lines = (guessed ? decodeName(fs.readFileSync(osPath(file))) : text).split("\n");
  return lines.flatMap((line, at) => {
    const listed = RETRIED.exec(line.trim())?.[2];
    if (listed === undefined && PASSED_OVER.test(line.trim())) return [];
    if (listed === undefined)
      throw new UserError(`${file}:${at + 1}: expected a line such as "skip /path/to/album"`);
    return exists(listed) ? [listed] : albumPlaces(listed.split("; "));
  });
}

/** The discs of one album are named by the folder that they share. */
function albumPlaces(paths: readonly string[]): string[] {
  const [first = ""] = paths;
  const parent = paths.every((it) => it === first || isInside(first, it))
    ? first
    : path.dirname(first);
  return [parent];
}
