// Which guesses an item takes: only those for which it has no tag.
import path from "node:path";
import { type Item, withValues } from "chard";
import { type Guess, isSameName, PLACEHOLDER, readNames } from "./names.ts";

const GUESSED = ["title", "artist", "track", "disc"] as const;

/** A name as text. Bytes that are not UTF-8 arrive as lone surrogates, and are read as Latin-1. */
function nameOf(file: string): string {
  return path
    .parse(file)
    .name.replace(/[\udc80-\udcff]/gu, (byte) => String.fromCharCode(byte.charCodeAt(0) & 0xff))
    .replace(/[\p{Cc}\s]+/gu, " ")
    .normalize()
    .trim();
}

const isUnset = (value: string | number): boolean =>
  typeof value === "string" ? value.trim() === "" : value === 0;

/** The items of one task, with what their file names add to their tags. */
export function withGuesses(items: readonly Item[]): Item[] {
  const guesses = readNames(items.map((it) => ({ name: nameOf(it.path), artist: it.artist })));
  // Among real titles, a "Track 5" may be the song's name.
  const isUntitled = items.every(({ title }) => isUnset(title) || PLACEHOLDER.test(title));
  return items.map((item, at) => {
    const guess: Guess = guesses[at] ?? {};
    const needsTitle = isUntitled || isUnset(item.title);
    // A name that gets the title wrong is not to be believed about the rest.
    if (!needsTitle && !isSameName(item.title, guess.title ?? item.title)) return item;
    const values = GUESSED.flatMap((field) => {
      const value = guess[field];
      const isMissing = field === "title" ? needsTitle : isUnset(item[field]);
      return value && isMissing ? [[field, value] as const] : [];
    });
    return values.length > 0 ? withValues(item, Object.fromEntries(values)) : item;
  });
}
