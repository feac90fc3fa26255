// Between field values and what the library file stores for them.
import path from "node:path";
import { decodeName, encodeName } from "../fields/bytes.ts";
import { flexText } from "../fields/model.ts";
import { type FieldType, parseNumber, splitList, type Value } from "../fields/types.ts";
import { isInside } from "../system/files.ts";
import type { SqlValue } from "./sqlite.ts";

export function sqlToText(stored: unknown): string {
  if (typeof stored === "string") return stored;
  if (Buffer.isBuffer(stored)) return decodeName(stored);
  return typeof stored === "number" ? String(stored) : "";
}

/** The absolute path that a stored one means. */
export function absolutePath(stored: unknown, directory: string): string {
  const file = sqlToText(stored);
  if (file === "" || path.isAbsolute(file)) return file;
  return path.sep === "/" && directory !== "/"
    ? `${directory}/${file}`
    : path.join(directory, file);
}

/** A path as it is stored: relative to the music folder where it lies inside it. */
export function storedPath(file: string, directory: string): Buffer {
  if (!isInside(directory, file)) return encodeName(file);
  const below = file.slice(directory.length + Number(!directory.endsWith(path.sep)));
  return encodeName(below.replaceAll(path.sep, "/"));
}

/** beets 1.6 stored the album types that it read from a file as Python prints them: `['a', 'b']`. */
function storedList(text: string): string[] {
  const isPrinted = text.startsWith("['") && /^\['[^']*'(, '[^']*')*\]$/.test(text);
  return isPrinted ? text.slice(2, -2).split("', '") : splitList(text);
}

/** SQLite lets any column hold anything, so each decoder takes whatever it finds. */
export function decoder(type: FieldType, directory: string): (stored: unknown) => Value {
  const number = (stored: unknown): number | undefined =>
    typeof stored === "number" ? stored : parseNumber(sqlToText(stored));
  switch (type.kind) {
    case "text":
      return (stored) => (stored === null ? type.empty : sqlToText(stored));
    case "list":
      return (stored) => (stored ? storedList(sqlToText(stored)) : type.empty);
    case "path":
      return (stored) => absolutePath(stored, directory) || type.empty;
    case "boolean":
      return (stored) => Boolean(number(stored));
    default:
      return (stored) => number(stored) ?? type.empty;
  }
}

export function encode(type: FieldType, value: Value, directory: string): SqlValue {
  if (value === null) return type.empty === null ? null : encode(type, type.empty, directory);
  if (type.kind === "path") return storedPath(flexText(value), directory);
  if (type.kind === "text" || type.kind === "list") return flexText(value);
  const number = Number(value);
  if (!Number.isFinite(number)) throw new Error(`"${flexText(value)}" is not a number`);
  return number;
}
