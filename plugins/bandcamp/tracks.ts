// A track's name on Bandcamp may hold its side, number, artist, guests and more, besides its title.
import { codeInTitle } from "./catalog.ts";
import {
  artistsIn,
  distinct,
  escaped,
  isVarious,
  key,
  mentions,
  same,
  spaced,
  splitOutside,
  takeGuests,
  tidy,
  trimmed,
  unquoted,
  withoutArtists,
} from "./names.ts";
import type { Recording } from "./page.ts";

export interface Track {
  readonly id: string;
  readonly title: string;
  /** Without guests. Empty when the track does not say. */
  readonly artist: string;
  /** As written, such as "ft. Someone". */
  readonly guests: string;
  /** Its place on a record or tape, such as A1. */
  readonly side?: string;
  readonly code?: string;
  readonly isDigitalOnly: boolean;
  readonly length?: number;
  readonly lyrics?: string;
  readonly isrc?: string;
}

/** The names at the head of the page. */
export interface Heading {
  readonly url: string;
  readonly title: string;
  readonly artist: string;
  readonly label: string;
}

const DIGITAL = String.raw`(?:digi(?:tal)?|bandcamp|download)(?:[ -](?:only|bonus|exclusive|track))`;
const DIGITAL_ONLY = new RegExp(
  [
    String.raw` ?[([*]+(?:bonus )?(?:${DIGITAL}+|digi(?:tal)?|bonus(?: track)?)(?:[ -](?:only|bonus|exclusive|track))*[)\]*]+`,
    String.raw`(?: [-|])? ${DIGITAL}(?: bonus| track)*\*?$`,
    String.raw` [-|] (?:digital|bonus(?: track)?)$`,
    String.raw`^(?:${DIGITAL}(?: bonus| track)*|digi(?:tal)? ?\d+|bonus(?: track)?) ?[-:.] `,
  ].join("|"),
  "i",
);
const SIDE =
  /^[([]?([A-J]{1,2}[1-9]|[A-J](?=[.)\]] | - )|[a-d][1-9])(?:[.):\]_]+ ?|-| )(?:[-|/] )?(?=\S)/;
const DASH = / - |(?<=[^\s-])- | -(?=[^\s\d-])/;
const OTHER_SEPARATORS = [" | ", " // ", " / ", " _ ", " ~ ", " • "];

const REWORK = String.raw`(?:re-?mix|rmx|mix|re-?edit|edit|rework|dub|bootleg|flip|refix|vip|version|remake|reinterpretation)`;
const BRACKETED_REWORK = new RegExp(String.raw`[([]([^()[\]]*\b${REWORK}\b[^()[\]]*)[)\]]`, "i");
const BARE_REWORK = /^[^()[\]]+ (?:re-?mix|rmx|mix|edit|rework|version)$/i;
/** What follows a dash in a title, when what comes before it is no artist. */
export const SUBTITLE =
  /^(?:(?:part|pt\.?|act|no\.?|vol(?:ume|\.)?) ?[\dIVX]+\b.*|[IVX]+(?:\. .*)?|live(?: (?:at|in) .*)?|(?:\d{4} )?remaster(?:ed)?(?: \d{4})?|instrumental|acoustic|demo|reprise)$/i;

/** Who or what reworked a track: the "Ann Remix" of "Tide (Ann Remix)". */
export function reworkOf(title: string): string {
  const found = BRACKETED_REWORK.exec(title)?.[1] ?? "";
  return /^(?:original|extended|radio|album|single)\b/i.test(found) ? "" : found;
}

function seconds({ duration = "", additionalProperty }: Recording): number | undefined {
  const [, h = 0, m = 0, s = 0] = /^PT?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(duration) ?? [];
  const total = Number(h) * 3600 + Number(m) * 60 + Number(s);
  return Math.floor(total || Number(additionalProperty.get("duration_secs"))) || undefined;
}

const most = <T>(list: readonly T[], test: (entry: T, at: number) => unknown): boolean =>
  list.filter(test).length > list.length / 2;

/** The album's title, where most tracks repeat it in square brackets. */
export function albumInNames(names: readonly string[]): string | undefined {
  const tags = names.map((name) => /\[([^[\]]+ [EL]P)\]/.exec(name)?.[1]);
  return tags.find((tag) => tag && names.length > 1 && most(tags, (other) => other === tag));
}

function withoutNumbers(names: readonly string[]): readonly string[] {
  const number = (at: number): RegExp =>
    new RegExp(`^0*${at + 1}(?:[.)_] ?(?!\\d)| ?- ?| )(?=\\S)`);
  const isNumbered = names.length > 1 && most(names, (name, at) => number(at).test(name));
  return isNumbered ? names.map((name, at) => name.replace(number(at), "")) : names;
}

/** Takes out what names only repeat from the heading, and gives them all the same separator. */
function plainNames(raw: readonly string[], { title, artist, label }: Heading): readonly string[] {
  const album = albumInNames(raw);
  const code = codeInTitle(title, { label, artists: [artist] });
  const repeats = [
    album && String.raw`\[${escaped(album)}\]`,
    label && String.raw`(?: ?- | \| | [([])${escaped(label)}[)\]]?$`,
    // Before the only dash it is the artist, and before "(Ann Remix)" the title.
    code && String.raw`^${escaped(code)}[ _.:-]+(?=\S.* - )`,
  ];
  const repeated = new RegExp(repeats.filter(Boolean).join("|") || "^$", "gi");
  const names = withoutNumbers(
    raw.map((name) => {
      const bare = name.replace(repeated, "");
      return bare === name ? name : trimmed(bare) || name;
    }),
  );
  if (names.length < 2 || most(names, (name) => DASH.test(name))) return names;
  const other = OTHER_SEPARATORS.find((it) => names.every((name) => name.includes(it)));
  return other ? names.map((name) => name.replace(other, " - ")) : names;
}

/** The parts between dashes. A last one such as "Ann Remix" belongs to the one before it. */
function partsOf(name: string, knownArtists: readonly string[]): string[] {
  const strict = splitOutside(name, / - /);
  const parts = strict.length > 1 ? strict : splitOutside(name, DASH);
  const [before = "", last = ""] = parts.slice(-2);
  if (!last) {
    const [, artist, title] =
      /^([^"“]+) ["“](.+)["”]$/.exec(name) ?? /^(.+?)-(.+)$/.exec(name) ?? [];
    return artist && title && knownArtists.some((it) => same(it, artist)) ? [artist, title] : parts;
  }
  if (parts.length === 2 && knownArtists.some((it) => same(it, before))) return parts;
  if (BARE_REWORK.test(last)) return [...parts.slice(0, -2), `${before} (${last})`];
  if (/^\([^()]*\)$/.test(last)) return [...parts.slice(0, -2), `${before} ${last}`];
  return SUBTITLE.test(last) ? [...parts.slice(0, -2), `${before} - ${last}`] : parts;
}

/** Puts brackets in "Tide Ann Remix", where another track shows that the title is "Tide". */
function withBrackets(names: readonly string[]): string[] {
  const titles = names
    .map((name) => name.split(" - ").at(-1) ?? "")
    .filter((title) => !BARE_REWORK.test(title))
    .sort((a, b) => b.length - a.length);
  return names.map((name) => {
    const last = name.split(" - ").at(-1) ?? "";
    const title = BARE_REWORK.test(last) && titles.find((it) => last.startsWith(`${it} `));
    if (!title) return name;
    return `${name.slice(0, -last.length)}${title} (${last.slice(title.length + 1)})`;
  });
}

export function readTracks(recordings: readonly Recording[], heading: Heading): Track[] {
  const credits = recordings.map((it) => spaced(it.byArtist?.name ?? ""));
  const raw = recordings.map((it) => tidy(it.name));
  const names = plainNames(
    raw.map((name) => spaced(name.replace(DIGITAL_ONLY, "")) || name),
    heading,
  );
  // One name that starts like a side is more likely "B12" or "A - Z" than a place on a record.
  const sideCount = names.filter((name) => SIDE.test(name)).length;
  const hasSides = sideCount > 1 || /^[A-D][1-9](?:\.| -) /.test(names[0] ?? "");
  const known = distinct([heading.artist, ...artistsIn(heading.artist)]);

  const sides = names.map((name) => (hasSides ? SIDE.exec(name)?.[1]?.toUpperCase() : undefined));
  const bareNames = withBrackets(
    names.map((name, at) => (sides[at] ? name.replace(SIDE, "") : name)),
  );
  // In "Ann - Club Mix", Ann is an artist if the heading or another track has her as one.
  const leads = [heading.title, ...bareNames].flatMap((name) => {
    const [lead = "", ...rest] = splitOutside(name, / - /);
    const last = rest.at(-1);
    return last && !BARE_REWORK.test(last) && !SUBTITLE.test(last) ? [lead] : [];
  });

  const drafts = bareNames.map((rest, at) => {
    const found = codeInTitle(rest, { label: heading.label, artists: known });
    const marked =
      found && new RegExp(`[([]${escaped(found)}[)\\]]|^${escaped(found)} -(?= .+ - )`);
    const code = marked && marked.test(rest) ? found : undefined;
    const bare = (code && marked && trimmed(rest.replace(marked, ""))) || rest;
    return { code, parts: partsOf(bare, [...known, ...leads, credits[at] ?? ""]) };
  });
  const isByLabel = isVarious(heading.artist) || same(heading.artist, heading.label);
  // Where few tracks name an artist, a dash more likely starts a subtitle.
  const mostNameArtists =
    isVarious(heading.artist) || most(drafts, ({ parts }, at) => parts.length > 1 || credits[at]);
  const expected = [...known, ...splitOutside(heading.title, / - /).slice(0, -1)];

  return recordings.map((recording, at) => {
    const { code, parts = [] } = drafts[at] ?? {};
    const credit = credits[at] ?? "";
    const [lead = "", ...others] = parts;
    const isKnown = [...expected, ...artistsIn(credit)].some((name) => mentions(lead, name));
    const isOwnCredit = credit !== "" && !same(credit, heading.label) && !isVarious(credit);
    const isRemixer = mentions(reworkOf(others.join(" ")), credit);
    const namesArtist =
      others.length > 0 && (isKnown || (mostNameArtists && (!isOwnCredit || isRemixer)));
    const title = takeGuests((namesArtist ? others : parts).join(" - "));
    const artist = takeGuests(namesArtist ? lead : isVarious(credit) ? "" : credit);
    const rework = reworkOf(title.rest);
    const main = withoutArtists(artist.rest, (name) => mentions(rework, name));
    const isOnlyRemixer = !namesArtist && !isByLabel && key(rework).startsWith(key(main));
    const guests = artist.guests || title.guests;
    return {
      id: recording["@id"] ?? `${heading.url}#track-${at + 1}`,
      title: unquoted(title.rest) || spaced(recording.name),
      artist: isOnlyRemixer ? "" : main,
      guests,
      side: sides[at],
      code,
      isDigitalOnly: DIGITAL_ONLY.test(raw[at] ?? ""),
      length: seconds(recording),
      lyrics: recording.recordingOf?.lyrics.text,
      isrc: recording.isrcCode,
    };
  });
}
