// Which of a release's free-form keywords are genres.
import { GENRE_NAMES } from "./genre-names.ts";
import { distinct, key, mentions, same, spaced } from "./names.ts";
import type { GenreSettings } from "./settings.ts";

const KEYS = new Set(GENRE_NAMES.map(key));
const isGenre = (name: string): boolean => KEYS.has(key(name));

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^#|\.+$/g, ""],
  [/^r ?(?:&|n|'n') ?b$/, "r&b"],
  [/^d ?[&n] ?b$/, "drum and bass"],
  [/ (?:&|'?n'?) /g, " and "],
  [/\b(hip|trip)-?hop\b/g, "$1 hop"],
];

const MODES: Readonly<Record<GenreSettings["mode"], (words: string[]) => boolean>> = {
  classical: () => false,
  progressive: (words) => words.every(isGenre),
  psychedelic: (words) => words.some((_, at) => isGenre(words.slice(at).join(" "))),
};

const cased = (name: string, { capitalize }: GenreSettings): string =>
  capitalize ? name.replace(/(?<=^| )\p{Ll}/gu, (letter) => letter.toUpperCase()) : name;

/** The genre that the seller filed the page under, from an address such as `/discover/jazz`. */
export function styleOf(address: string | undefined, settings: GenreSettings): string | undefined {
  const name = address?.split("/").at(-1);
  return name ? cased(name, settings) : undefined;
}

/** `others` are names that are no genre here, though they look like one: the style, the label. */
export function genresOf(
  keywords: readonly string[],
  others: readonly string[],
  settings: GenreSettings,
): string[] {
  const isAccepted = (name: string): boolean =>
    settings.always_include.some((pattern) => pattern.test(name)) ||
    isGenre(name) ||
    MODES[settings.mode](name.split(/[ -]/));
  const accepted = distinct(
    keywords
      .flatMap((keyword) =>
        spaced(keyword)
          .toLowerCase()
          .split(/ ?\/ ?| #/),
      )
      .map((name) => SPELLINGS.reduce((text, [from, to]) => text.replace(from, to), name)),
  ).filter((name) => isAccepted(name) && !others.some((other) => same(other, name)));
  return accepted
    .filter((name) => !accepted.some((other) => other !== name && mentions(other, name)))
    .slice(0, settings.maximum || undefined)
    .sort()
    .map((name) => cased(name, settings));
}
