import { type Item, storedValue } from "../fields/model.ts";

/** The most common of some values, and how often it occurs. A tie goes to the first. */
export function mostCommon<T>(values: readonly T[]): [value: T | undefined, count: number] {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce<[T | undefined, number]>(
    (best, next) => (next[1] > best[1] ? next : best),
    [undefined, 0],
  );
}

/** What most of an album's files say in a field, as text; empty for 0 and for nothing. */
export function likely(items: readonly Item[], field: string): string {
  return mostCommon(items.map((item) => String(storedValue(item, field) || "")))[0] ?? "";
}

/** What all of them say, if they agree. */
export function agreed(items: readonly Item[], field: string): string {
  return new Set(items.map((item) => storedValue(item, field))).size === 1
    ? likely(items, field)
    : "";
}

export function likelyArtist(items: readonly Item[]): string {
  return agreed(items, "albumartist") || likely(items, "artist");
}

/** Whether an artist tag names no one in particular. */
export function isNoOne(artist: string): boolean {
  return /^(|various artists|various|va|unknown)$/i.test(artist);
}
