// Between the line of a playlist and the file or URL that it stands for.
import type { Stats } from "node:fs";
import path from "node:path";
import { inOtherScripts, isInside, isSameFile, osPath, resolvePath, stat } from "chard";

export interface Spelling {
  /** What relative paths start from. */
  readonly base: string;
  readonly forwardSlash: boolean;
  /** Whether a new entry outside `base` is relative too. */
  readonly climbs: boolean;
}

const FILE_URL = /^file:(\/\/(localhost)?(?=\/)|(?=\/(?!\/)))/i;
const DRIVE = /^[a-z]:[\\/]/i;
const ESCAPED =
  /%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](%[89ab][\da-f]){2}|%f[0-4](%[89ab][\da-f]){3}|%[\da-f]{2}/gi;
const UNFIT = /[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]|\s$/gu;

/** A colon alone does not tell: "Live: 1994/01.mp3" is a path. */
export const isUrl = (text: string): boolean =>
  /^([a-z][a-z\d+.-]+:\/\/|(file|spotify|urn):\S)/i.test(text);

/** A byte that is no UTF-8 becomes the lone surrogate that stands for it in the library's paths. */
const unescaped = (text: string): string =>
  text.replace(ESCAPED, (sequence) => {
    try {
      return decodeURIComponent(sequence);
    } catch {
      return sequence.replace(/%(..)/g, (_, hex: string) =>
        String.fromCharCode(0xdc00 | parseInt(hex, 16)),
      );
    }
  });

const escaped = (text: string): string =>
  Buffer.from(osPath(text)).toString("hex").toUpperCase().replace(/../g, "%$&");

const fileUrl = (file: string): string =>
  `file://${file
    .replaceAll(path.sep, "/")
    .replace(/^(?!\/)/, "/")
    .replace(/[^\w/.~:-]+/g, escaped)}`;

/** A path or a URL as XSPF wants it. */
export function asUri(location: string): string {
  if (isUrl(location)) return location;
  if (path.isAbsolute(location) || DRIVE.test(location)) return fileUrl(location);
  return location.replaceAll(path.sep, "/").replace(/[^\w/.~-]+/g, escaped);
}

export const fromUri = (uri: string): string => (isUrl(uri) ? uri : unescaped(uri));

/** Windows copies a path with quotes around it. */
export const unquoted = (line: string): string =>
  /^".*\.\w{2,4}"$/.test(line) ? line.slice(1, -1) : line;

/** What a line may stand for: absolute paths or a URL, the likeliest first. */
export function readings(line: string, base: string): string[] {
  const bare = unquoted(line.trim());
  if (FILE_URL.test(bare)) {
    const file = bare
      .replace(FILE_URL, "")
      .replace(/^\/(?=[a-z]:\/)/i, path.sep === "/" ? "/" : "");
    return [path.resolve(unescaped(file)), path.resolve(file)];
  }
  if (isUrl(bare) || (path.sep === "/" && DRIVE.test(bare))) return [bare];
  // VLC percent-encodes a relative path.
  const spellings = new Set([bare.replaceAll("\\", "/"), bare, line, unescaped(bare)]);
  if (bare.startsWith("~/")) spellings.add(resolvePath(bare));
  return Array.from(spellings, (it) => path.resolve(base, it));
}

/** The line for a path or a URL, in the manner of the line that it takes the place of. */
export function spell(
  location: string,
  { base, forwardSlash, climbs }: Spelling,
  old = "",
): string {
  if (isUrl(location) || (path.sep === "/" && DRIVE.test(location)))
    return location.replace(UNFIT, escaped);
  const file = path.resolve(base, location);
  const model = unquoted(old.trim());
  const isRelative = model
    ? !path.isAbsolute(model.replaceAll("\\", "/"))
    : climbs || isInside(base, file);
  let line = isRelative ? path.relative(base, file) || "." : file;
  // Only a URL can hold a line break, a byte that is no text, or a backslash within a name.
  const hasBackslash = path.sep === "/" && line.includes("\\");
  if (FILE_URL.test(model) || line.search(UNFIT) >= 0 || hasBackslash) return fileUrl(file);
  if (isRelative && (/^[#"\s]/.test(line) || isUrl(line) || DRIVE.test(line)))
    line = `.${path.sep}${line}`;
  const usual = model.includes("/") ? "/" : model.includes("\\") ? "\\" : path.sep;
  return line.replaceAll(path.sep, forwardSlash ? "/" : usual);
}

/** The same for a name however it was saved: accents apart or joined, in UTF-8 or in Latin-1. */
export const looseName = (file: string): string =>
  /[^ -~]/.test(file)
    ? file
        .replace(/[\udc80-\udcff]/gu, (it) => String.fromCharCode(it.charCodeAt(0) & 0xff))
        .normalize()
    : file;

/** How a list in the code page of another script gives a path whose last names are in that page. */
function inCodePages(file: string): string[] {
  const odd = file.search(/\p{Cs}/u);
  if (odd < 0) return [];
  const start = file.lastIndexOf(path.sep, odd) + 1;
  return inOtherScripts(Buffer.from(osPath(file.slice(start)))).map(
    (it) => file.slice(0, start) + it,
  );
}

/** Looks files up by their names, exactly or else loosely. Set all before the first look-up. */
export class ByPath<T> {
  private readonly exact = new Map<string, T>();
  private readonly loose = new Map<string, T>();
  /** Undefined for a name that several have. */
  private caseless: Map<string, T | undefined> | undefined;

  set(file: string, value: T): void {
    this.exact.set(file, value);
    for (const name of [...inCodePages(file), file].map(looseName))
      if (name !== file) this.loose.set(name, value);
  }

  find(files: readonly string[]): T | undefined {
    for (const file of files) if (this.exact.has(file)) return this.exact.get(file);
    const names = files.map(looseName);
    return (
      names.map((name) => this.exact.get(name) ?? this.loose.get(name)).find(Boolean) ??
      names.map((name) => this.inAnyCase(name)).find(Boolean)
    );
  }

  private inAnyCase(name: string): T | undefined {
    if (!this.caseless) {
      this.caseless = new Map();
      for (const [file, value] of this.exact) {
        const key = looseName(file).toLowerCase();
        this.caseless.set(key, this.caseless.has(key) ? undefined : value);
      }
    }
    return this.caseless.get(name.toLowerCase());
  }
}

/** A list may name what the system refuses to look at, such as another user's folder. */
export function fileAt(location: string): Stats | undefined {
  try {
    return stat(location);
  } catch {
    return undefined;
  }
}

/** Whether a line, as it is written, is a file of its own, and so no other spelling of `file`. */
export function isAnother([written = ""]: readonly string[], file: string): boolean {
  const stats = written === file ? undefined : fileAt(written);
  return stats !== undefined && !isSameFile(stats, fileAt(file));
}
