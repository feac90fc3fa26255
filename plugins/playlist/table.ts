// Playlists as CSV.
import { findColumns, readCsv, UserError, writeCsv } from "chard";
import { entryFrom, HEADINGS } from "./columns.ts";
import { asUri } from "./locations.ts";
import type { Columns, Entry } from "./service.ts";

/** The cells of the lines in which the headings may be. No heading holds a separator. */
const firstRows = (text: string): string[][] =>
  text
    .slice(0, 2 ** 14)
    .split("\n")
    .filter((line) => /\p{L}/u.test(line))
    .slice(0, 30)
    .map((line) => line.split(/[,;\t|]/));

/** A lone heading counts only at the top, since a song may be called "Time". */
export const hasHeadings = (text: string): boolean =>
  firstRows(text).some(
    (names, at) => findColumns(names, HEADINGS).length >= (at === 0 && names.length === 1 ? 1 : 2),
  );

/** Exportify translates its headings, and keeps their order. */
function exportifyHeadings(text: string): typeof HEADINGS | undefined {
  const isExportify = (names: readonly string[]): boolean =>
    [0, 2, 4, 6].every((at) => /uri/i.test(names[at] ?? "")) && /isrc/i.test(names[16] ?? "");
  const names = firstRows(text).find(isExportify);
  if (!names) return undefined;
  const at = (column: number): string[] => names.slice(column, column + 1);
  const own = { location: at(0), title: at(1), artist: at(3), album: at(5), milliseconds: at(12) };
  return { ...HEADINGS, ...own };
}

export function readTable(text: string, file: string): Entry[] {
  const rows = readCsv(text, exportifyHeadings(text) ?? HEADINGS, file);
  const entries = rows.flatMap(({ cells }) => entryFrom(cells) ?? []);
  if (rows.length > 0 && !entries.some((it) => it.title ?? it.location ?? it.isrc))
    throw new UserError(`${file} names no track; call its column of titles "title"`);
  return entries;
}

/** Only a URL can hold a byte that is no text. */
const place = ({ location }: Entry): string | undefined =>
  location && /\p{Cs}/u.test(location) ? asUri(location) : location;

/** With `more`, the columns of that name follow. */
export function writeTable<T extends Entry>(entries: readonly T[], more: Columns<T> = {}): string {
  return writeCsv([
    ["title", "artist", "album", "length", "isrc", "location", ...Object.keys(more)],
    ...entries.map((it) => [
      ...[it.title, it.artist, it.album, it.length && Math.round(it.length), it.isrc, place(it)],
      ...Object.values(more).map((cell) => cell(it)),
    ]),
  ]);
}
