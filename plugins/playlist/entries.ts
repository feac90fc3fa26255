// Between the rows of a file and the entries of the model.
import { type Item, UserError } from "chard";
import { readings, spell } from "./locations.ts";
import { newRow, NOWHERE, type Placed, readDetails, type Row, withLine, readMark } from "./m3u.ts";
import type { Entry } from "./service.ts";
import type { Shelf } from "./shelf.ts";

export function entriesOf(shelf: Shelf, file: string, rows: readonly Row[]): Entry[] {
  const tracks = shelf.tracks();
  const { base } = shelf.spelling(file);
  return rows.map((row) => {
    const track = tracks.of(row, base);
    const written = (): string | undefined =>
      row.line.trim() === NOWHERE ? undefined : readings(row.line, base)[0];
    return { itemId: track?.id, location: track?.path ?? written(), ...readDetails(row) };
  });
}

export const identity = ({ itemId, location, artist, title, album, isrc, length }: Entry): string =>
  JSON.stringify(itemId ?? [location, artist, title, album, isrc, length]);

/** The rows for `entries`. One that the file has already keeps its lines. */
export function placeEntries(
  shelf: Shelf,
  file: string,
  old: readonly Row[],
  entries: readonly Entry[],
): Placed[] {
  const { library } = shelf.host;
  const spelling = shelf.spelling(file);
  const tracks = shelf.tracks();
  const unused = new Map<string, number[]>();
  for (const [at, entry] of [...entriesOf(shelf, file, old).entries()].reverse()) {
    const key = identity(entry);
    const places = unused.get(key) ?? [];
    places.push(at);
    unused.set(key, places);
  }
  const ids = new Set(entries.flatMap(({ itemId }) => itemId ?? []));
  const wanted = [...ids].filter((id) => !unused.has(identity({ itemId: id })));
  const rowOf = (item: Item): Row =>
    newRow(spell(item.path, spelling), item, { id: item.id, added: item.added });
  const fresh = new Map(
    Array.from(library.streamByIds("item", wanted), (it) => [it.id, rowOf(it)]),
  );

  /** A track may have moved while the plugin was not running. */
  function current(row: Row): Row {
    const track = readMark(row) && tracks.of(row, spelling.base);
    if (!track) return row;
    const isThere = readings(row.line, spelling.base).includes(track.path);
    const line = isThere ? row.line : spell(track.path, spelling, row.line);
    return withLine(row, line, { id: track.id, added: track.added });
  }

  return entries.map((entry, at) => {
    const was = unused.get(identity(entry))?.pop();
    const row = old[was ?? -1];
    if (row) return { row: current(row), was };
    const { itemId, location } = entry;
    const made = fresh.get(itemId ?? 0);
    if (made) return { row: made };
    const item = itemId === undefined ? undefined : library.item(itemId);
    if (item) return { row: rowOf(item) };
    if (location) return { row: newRow(spell(location, spelling), entry) };
    if (entry.title || entry.artist || entry.isrc) return { row: newRow(NOWHERE, entry) };
    throw new UserError(
      `entry ${at + 1} ${itemId === undefined ? "names no track" : `is track ${itemId}, which is not in the library`}`,
    );
  });
}
