// The library's tracks by their ids or albums. Only what playing needs is read, many at a time.
import { chunks, type Item, type Library } from "chard";
import { GAIN_FIELDS } from "./gain.ts";
import { TRACK_FIELDS } from "./tracks.ts";

const FIELDS = [...TRACK_FIELDS, ...GAIN_FIELDS, "path", "album_id"] as const;
const RANGES_IN_QUERY = 100;

export type Stored = Pick<Item, (typeof FIELDS)[number]>;

function rangesOf(keys: readonly number[]): { first: number; last: number }[] {
  const ranges: { first: number; last: number }[] = [];
  for (const key of keys.filter(Number.isSafeInteger).sort((a, b) => a - b)) {
    const range = ranges.at(-1);
    if (range && key <= range.last + 1) range.last = key;
    else ranges.push({ first: key, last: key });
  }
  return ranges;
}

/** An album's are in its order. A key that the library has lost has no entry. */
export function storedBy(
  library: Library,
  field: "id" | "album_id",
  keys: readonly number[],
): Map<number, Stored[]> {
  const found = new Map<number, Stored[]>();
  for (const ranges of chunks(rangesOf(keys), RANGES_IN_QUERY)) {
    const terms = ranges.flatMap(({ first, last }) => [",", `${field}:${first}..${last}`]).slice(1);
    for (const row of library.pick("item", FIELDS, [...terms, "disc+", "track+", "id+"])) {
      const key = row[field] ?? 0;
      const rows = found.get(key);
      if (rows) rows.push(row);
      else found.set(key, [row]);
    }
  }
  return found;
}
