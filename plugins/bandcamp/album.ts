// The album's own artist, title and types, from a heading that mixes them with much else.
import {
  artistsIn,
  distinct,
  escaped,
  isVarious,
  key,
  mentions,
  phrasePattern,
  same,
  splitOutside,
  stated,
  takeGuests,
  trimmed,
  unquoted,
  VARIOUS,
  withoutArtists,
} from "./names.ts";
import { type Heading, reworkOf, SUBTITLE, type Track } from "./tracks.ts";

export const VARIOUS_ARTISTS = "Various Artists";
/** With fewer artists than this, a release is a split and names them all. */
const COMPILATION_ARTISTS = 4;

const NOTES = new RegExp(
  [
    String.raw` ?[([](?:incl|inc\b|w/|with |\+|feat|ft\b)[^()[\]]*(?:mix|rmx|edit|rework)[^()[\]]*[)\]]`,
    String.raw` ?[([][^()[\]]+ (?:remixes|rmxs)[)\]]`,
    String.raw` (?:incl\.?|inc\.|w/|\+) .*(?:remix|rmx)(?:es)?$`,
    String.raw` ?[([](?:[el]p|single|album|digital|vinyl|cd|cassette|(?:7|10|12)(?:"|''|”)(?: vinyl)?|limited edition)[)\]]`,
  ].join("|"),
  "gi",
);
const SEPARATOR = / (?:-|\|+|\/\/) /;

function withoutCode(title: string, code: string | undefined): string {
  return code ? trimmed(title.replace(phrasePattern(code, "[.:_]?"), " ")) : title;
}

/** The artist that a title such as "Ann - Tides" starts with. */
function artistInTitle(title: string, { label }: Heading): string | undefined {
  const parts = splitOutside(title, / - /).filter(
    (part) => !same(part, label) && !SUBTITLE.test(part),
  );
  return parts.length > 1 ? parts[0] : /^([^"“']+) ["“'].+["”'](?: [EL]P)?$/.exec(title)?.[1];
}

export function albumArtist(
  heading: Heading,
  tracks: readonly Track[],
  texts: readonly string[],
  code: string | undefined,
): string {
  const credits = distinct(tracks.map((track) => track.artist));
  const leads = distinct(credits.map((credit) => artistsIn(credit)[0] ?? ""));
  const isOnAll = (name: string): boolean =>
    tracks.every((track) => !track.artist || mentions(track.artist, name));
  const isLabel = same(heading.artist, heading.label) || isVarious(heading.artist);
  const isOnMost =
    tracks.filter((it) => (it.artist ? mentions(it.artist, heading.artist) : !isLabel)).length >
    tracks.length / 2;
  const regulars = artistsIn(credits[0] ?? "").filter(isOnAll);
  if (leads.length >= COMPILATION_ARTISTS && regulars.length === 0 && !isOnMost)
    return VARIOUS_ARTISTS;

  const performers = credits.flatMap(artistsIn);
  const given = withoutArtists(
    heading.artist,
    (name) =>
      !performers.some((it) => same(it, name)) &&
      tracks.some((track) => mentions(reworkOf(track.title), name)),
  );
  const isPerformer = artistsIn(given).some((name) => credits.some((it) => mentions(it, name)));
  const hasUncredited = tracks.some((track) => !track.artist);
  if (isLabel ? isOnMost : isPerformer || hasUncredited) return given;

  const named =
    stated(texts, "artists?") ?? artistInTitle(withoutCode(heading.title, code), heading);
  if (named && (credits.length === 0 || credits.some((it) => mentions(named, it))))
    return isVarious(named) ? VARIOUS_ARTISTS : named;
  if (credits.length === 0 || (hasUncredited && !isVarious(given)))
    return isVarious(given) ? VARIOUS_ARTISTS : given;
  if (credits.length === 1) return credits.join();
  return (regulars.length > 0 ? regulars : distinct(performers).sort()).join(", ");
}

/** Takes a name off either end of a title, where punctuation shows that it is not part of it. */
function withoutName(title: string, name: string): string {
  const it = escaped(name);
  const atStart = String.raw`^${it}(?: ?[-:|/_•]+ |: ?| (?=["“'‘])| presents?:? | pres\.? )`;
  const atEnd = String.raw`(?: [-|/]+ | by )${it}$| ?[([]${it}[)\]]`;
  return name ? trimmed(title.replace(new RegExp(`${atStart}|${atEnd}`, "i"), "")) : title;
}

export function albumTitle(
  heading: Heading,
  artists: readonly string[],
  texts: readonly string[],
  code: string | undefined,
): string {
  const given = stated(texts, "title|album(?: title| name)?|release (?:name|title)");
  if (given && key(heading.title).includes(key(given))) return unquoted(given);

  const singles = artists.flatMap(artistsIn);
  const isName = (part: string): boolean =>
    isVarious(part) ||
    artistsIn(takeGuests(part).rest).every((name) => singles.some((it) => same(it, name)));
  const various = new RegExp(String.raw`[([]${VARIOUS.source}(?: [EL]P)?[)\]]`, "i");
  let title = trimmed(withoutCode(heading.title, code).replace(NOTES, "").replace(various, ""));
  const [lead = "", ...rest] = splitOutside(title, SEPARATOR);
  if (rest.length > 0 && isName(lead)) title = trimmed(title.slice(lead.length));
  for (const name of [...artists, heading.label]) title = withoutName(title, name) || title;
  title = unquoted(title);
  if (!title || isVarious(title)) return code ?? heading.title;

  const format = phrasePattern(title, " ([EL]P)").exec(texts.join("\n"))?.[1];
  return format && !/\b[EL]P\b/i.test(title) ? `${title} ${format.toUpperCase()}` : title;
}

const SECONDARY_TYPES: Readonly<Record<string, RegExp>> = {
  live: /\blive (?:at|in|from|@)|[([]live[)\]]/i,
  soundtrack: /\b(?:soundtrack|OST)\b/i,
  remix: /\b(?:remix(?:es|ed)?|rmxs?|reworks|edits)\b/i,
};

export interface Typed {
  /** The heading's title, and the album's own. */
  readonly titles: readonly [string, string];
  readonly artist: string;
  readonly tracks: readonly Track[];
  readonly texts: readonly string[];
  readonly productNames: readonly string[];
}

/** The release's types, the main one first. */
export function albumTypes({ titles, artist, tracks, texts, productNames }: Typed): string[] {
  const title = titles.join("\n");
  const prose = texts.join("\n");
  const count = (pattern: RegExp): number => prose.match(pattern)?.length ?? 0;
  const songs = distinct(tracks.map((track) => track.title.replace(/ ?[([].*/, "") || track.title));
  const isNamedEp = /\bE\.?P\b/i.test([title, ...productNames].join("\n"));
  const isLp = /\bLP\b/.test(title);
  const isDescribedEp = count(/\bEP\b/g) > count(/\b(?:album|LP)\b/gi) && tracks.length <= 8;
  const isCompilation =
    artist === VARIOUS_ARTISTS || /\b(?:compilation|anthology|best of)\b/i.test(title);

  const candidates: readonly (readonly [boolean, ...string[]])[] = [
    [tracks.length === 1, "single"],
    [isNamedEp, "ep"],
    [isLp, "album", "lp"],
    [songs.length === 1, "single", "album"],
    [isCompilation, "compilation", "album"],
    [isDescribedEp, "ep"],
  ];
  const [, ...main] = candidates.find(([holds]) => holds) ?? [true, "album"];
  const reworks = tracks.filter((track) => reworkOf(track.title)).length;
  return distinct([
    ...main,
    ...Object.entries(SECONDARY_TYPES).flatMap(([type, sign]) => (sign.test(title) ? type : [])),
    main.includes("album") && productNames.some((name) => /(?:\b|\dx?)LP\b/.test(name)) ? "lp" : "",
    songs.length === 1 ? "single" : "",
    reworks > tracks.length / 2 ? "remix" : "",
  ]);
}
