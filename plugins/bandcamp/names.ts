// Comparing and taking apart the names that sellers type.

const FEATURING = String.raw`(?:(?:ft|feat)(?:\. ?| )|featuring )`;
const GUESTS = new RegExp(
  String.raw` ?[([](${FEATURING}[^()[\]]+)[)\]]| (${FEATURING}(?:(?! - )[^()[\]])+?)(?= ?[()[\]]| - |$)`,
  "i",
);
const BETWEEN_ARTISTS = new RegExp(
  String.raw`, | (?:[&+x×]|//?|and|vs\.?|b2b) | [([]?${FEATURING}`,
  "i",
);
const OFFER =
  / ?(?:[([*]+ ?(?:free(?: (?:download|dl|d\/l))?|out now|pre-?order|name your price|nyp)[ !]*[)\]*]+|[-|] free (?:download|dl)!*$)/gi;

export const VARIOUS = /\b(?:various(?: artists?)?|v\.?\/?a|vv\.? ?aa)\b\.?/i;

/** What is left of a name without case, accents, spaces and punctuation. */
export const key = (name: string): string =>
  name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "") || name.trim();

export const same = (a: string, b: string): boolean => key(a) === key(b);

export const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/** Finds `phrase` as whole words, in any letter case. `after` is a pattern that has to follow. */
export const phrasePattern = (phrase: string, after = ""): RegExp =>
  new RegExp(String.raw`(?<![\p{L}\p{N}])${escaped(phrase)}${after}(?![\p{L}\p{N}])`, "iu");

export const mentions = (text: string, phrase: string): boolean =>
  phrase !== "" && phrasePattern(phrase).test(text);

export const isVarious = (name: string): boolean =>
  name !== "" && name.replace(VARIOUS, "").trim() === "";

/** The first of each name, however it is spelt later. */
export function distinct(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return names.filter((name) => name && !seen.has(key(name)) && seen.add(key(name)));
}

export const spaced = (text: string): string =>
  text
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .replace(/\s+/g, " ")
    .trim();

/** A title without sales talk, with plain dashes between its parts and its last bracket closed. */
export function tidy(text: string): string {
  const plain = spaced(spaced(text).replace(OFFER, ""))
    .replace(/ (?:[–—−]|--) /g, " - ")
    .replace(/([([]) | ([)\]])/g, "$1$2");
  return /\([^()]+\w$/.test(plain) ? `${plain})` : plain || spaced(text);
}

/** Drops the separators and empty brackets that cutting something out of a title leaves. */
export const trimmed = (text: string): string =>
  spaced(text.replace(/\([ ,|/-]*\)|\[[ ,|/-]*\]/g, ""))
    .replace(/^[_~] (?=\w\w)|(?<=\w\w) [_~]$/g, "")
    .replace(/ ([-|])(?: [-|])+ /g, " $1 ")
    .replace(/^(?:[-|:/•,]+ )+|(?: [-|:/•]+)+$|^[-|:/]+$|[:,]$/g, "");

export const unquoted = (text: string): string =>
  text.replace(/^["“]([^"“”]+)["”](?=$| [([]| [EL]P$)|^['‘](.+)['’](?=$| [EL]P$)/, "$1$2");

/** Splits at `separator`, except inside brackets. */
export function splitOutside(text: string, separator: RegExp): string[] {
  const masked = text.replace(/\([^()]*\)|\[[^[\]]*\]/g, (inside) => "x".repeat(inside.length));
  const parts: string[] = [];
  let start = 0;
  for (const found of masked.matchAll(new RegExp(separator, "gu"))) {
    parts.push(text.slice(start, found.index));
    start = found.index + found[0].length;
  }
  return [...parts, text.slice(start)].map((part) => part.trim()).filter(Boolean);
}

/** A name without its "feat. Someone", and that part. */
export function takeGuests(text: string): { rest: string; guests: string } {
  const found = GUESTS.exec(text);
  return { rest: spaced(text.replace(GUESTS, "")), guests: found?.[1] ?? found?.[2] ?? "" };
}

/** The single artists in a credit. */
export const artistsIn = (credit: string): string[] =>
  distinct(credit.split(BETWEEN_ARTISTS).map((name) => name.trim()));

/** A credit without those of its artists that `isUnwanted` picks, unless that leaves nobody. */
export function withoutArtists(credit: string, isUnwanted: (name: string) => boolean): string {
  const groups = credit.split(/, | \/\/? /);
  const kept = groups.filter((group) => !artistsIn(group).every(isUnwanted));
  return kept.length === 0 || kept.length === groups.length ? credit : kept.join(", ");
}

/** The value of a line such as `Label: Night Shift` in any of the texts. */
export function stated(texts: readonly string[], heading: string): string | undefined {
  const line = new RegExp(String.raw`^[ \t]*(?:${heading})[ \t]?:[ \t]*(\S.{0,200})$`, "im");
  const value = line.exec(texts.join("\n"))?.[1];
  return value && spaced(value);
}
