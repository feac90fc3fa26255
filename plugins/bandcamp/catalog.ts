// Catalogue numbers have no field on Bandcamp. Sellers put them in titles and descriptions.
import { escaped, key, mentions, spaced } from "./names.ts";

const START = String.raw`(?<![\p{L}\p{N}/@#=_.-])`;
const END = String.raw`(?![\p{L}\p{N}%"”/]|[.,:-]\d)`;
const SUFFIX = String.raw`(?:[.-]\d{1,2})?(?:-?[A-Z]{1,4})?`;

/** Shapes that are a catalogue number even in running text: ABC012, ABC-012, 12ABC034, abc012. */
const SURE = [
  String.raw`\d{0,3}\p{Lu}[\p{Lu}\d]{0,11}\p{Lu}(?:[-._]\p{Lu}{1,6})?[-_.]?\d{3,5}${SUFFIX}`,
  String.raw`\p{Lu}{2,10}(?: (?:LP|EP|CD|VA))?[ #]0\d{2,3}${SUFFIX}`,
  String.raw`\p{L}{1,12}-?0\d{2,3}${SUFFIX}`,
];
/** Shapes that are one only in a title: ABC12, ABC-12. */
const LIKELY = [String.raw`\p{Lu}{2,12}[-_]?\d\d${SUFFIX}`, String.raw`\p{Lu}{4,12}\d`];
const IN_BRACKETS = /\[(\p{Lu}[\p{L}.-]{1,11} ?\d{1,5}[A-Z]{0,3})\]/gu;

/** Words that come before a number for other reasons: formats, machines, dates, counting. */
const NO_PREFIX =
  /^(?:vol(?:ume)?|part|pt|no|nr|disc|disk|track|side|chapter|session|mix|remix(?:es)?|demo|live|[el]p|cd|va|mp|c|bpm|wav|flac|tr|tb|sh|ms|sp|mpc|dx|juno|covid|isrc|upc|eur|usd|gbp|rpm)[ ._#-]*\d+$/i;
const ENDS_IN_YEAR = /\D(?:19|20)\d\d$/;

const HEADING =
  /\bcat(?:alog(?:ue)?|\.)?[ \t.-]{0,2}(?:(?:number|num|n[or°º])\b\.?[ \t]?[:#]?|#[ \t]?:?|:)[ \t]*([\p{L}\p{N}][^\n,|()[\]]{0,30})/iu;

const pattern = (shapes: readonly string[]): RegExp =>
  new RegExp(`${START}(${shapes.join("|")})${END}`, "gu");
const IN_TEXT = pattern(SURE);
const IN_TITLE = pattern([...SURE, ...LIKELY]);

/** What tells a catalogue number from a name with digits in it. */
export interface Known {
  readonly label: string;
  readonly artists: readonly string[];
}

function first(text: string, patterns: readonly RegExp[], known: Known): string | undefined {
  const names = [known.label, ...known.artists];
  return patterns
    .flatMap((shape) => [...text.matchAll(shape)].map((found) => found[1] ?? ""))
    .find(
      (code) =>
        !NO_PREFIX.test(code) &&
        !ENDS_IN_YEAR.test(code) &&
        !names.some((name) => key(name).includes(key(code))),
    );
}

/** The label's name and a number, as in "Night Shift 004". */
function series(label: string): RegExp[] {
  const short = label.replace(/ (?:records|recordings|music|label|tapes)$/i, "");
  const names = [label, short].map(escaped).join("|");
  return label
    ? [new RegExp(String.raw`${START}((?:${names}) ?#?\d{2,3}[A-Z]?)${END}`, "giu")]
    : [];
}

export function codeInTitle(title: string, known: Known): string | undefined {
  return first(title, [IN_TITLE, ...series(known.label), IN_BRACKETS], known);
}

/** The number that a description gives under a heading such as "Cat. no:". */
export function statedCode(texts: readonly string[]): string | undefined {
  const value = spaced(HEADING.exec(texts.join("\n"))?.[1] ?? "");
  return /^(?![a-z]{4,} )(?:\S+ ){0,2}?\S*\d\S*/.exec(value)?.[0].replace(/[.;]$/, "");
}

/** A number that a description merely mentions. Those in track titles are part of the music. */
export function codeInText(
  texts: readonly string[],
  titles: readonly string[],
  known: Known,
): string | undefined {
  const text = texts.join("\n").replace(/\b(?:https?:\/\/|www\.)\S+/g, "");
  const code = first(text, [IN_TEXT, ...series(known.label)], known);
  return code && !titles.some((title) => mentions(title, code)) ? code : undefined;
}
