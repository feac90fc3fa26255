// Whether two descriptions from different places mean the same recording.
import { Spelling } from "./edits.ts";

/** A track as some service, playlist or library names it. */
export interface TrackName {
  readonly title: string;
  readonly artist?: string;
  /** In seconds. */
  readonly length?: number;
}

const LETTERS: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
  "&": " and ",
  "+": " and ",
};
const GUESTS =
  /\s*[([](?:feat|ft|featuring|with)\b[^)\]]*[)\]]|\s(?:feat|ft|featuring)\b\.?\s(?:(?!\s-\s|[([]).)*/g;
/** What is said of an edition, and leaves the recording the same. */
const EDITION =
  /^(?:\d{4}|digital(?:ly)?|re-?master(?:ed)?|version|edition|album|single|lp|original mix|mono|stereo|deluxe|expanded|bonus|track|explicit|clean|\d+(?:th|st|nd|rd) anniversary|[\s/;,])+$/;
/** What makes it another recording. */
const VERSION =
  /\b(live|remix|mix|acoustic|instrumental|karaoke|demo|unplugged|reprise|cover|edit|dub|a ?cappella)\b/g;
const NUMBER = /\b(\d+|[ivx]{2,4}|[iv]$)\b/g;

/** The least similarity at which two tracks count as the same. */
const SAME = 0.85;

function simple(text: string): string {
  const plain = text
    .slice(0, 500)
    .toLowerCase()
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "");
  return plain.replace(/[ßæœøłđðþı&+]/g, (letter) => LETTERS[letter] ?? letter).trim();
}

function spelling(text: string): Spelling {
  const bare = text.trim().replace(/^(the|an?)\s+(?=\S)|,\s*(the|an?)$/g, "");
  return new Spelling(bare.replace(/[^\p{L}\p{N}\p{M}]/gu, "") || bare);
}

function plainTitle(title: string): string {
  const withoutEdition = simple(title)
    .replace(GUESTS, " ")
    .replace(/[([]([^)\]]*)[)\]]|\s[-–—]\s(.*)$/g, (whole, inside?: string, after?: string) =>
      EDITION.test(inside ?? after ?? "") ? " " : whole,
    );
  return withoutEdition.trim() || simple(title);
}

/** An artist's whole name, and each name in it: one place may list the guests and another not. */
function artists(text: string): Spelling[] {
  const whole = simple(text);
  const [lead = ""] = whole.split(/\s(?:and|x|with|vs\.?|feat\.?|ft\.?|featuring)\s|[,;/([]/);
  return [whole, lead].filter((it) => it.trim()).map(spelling);
}

/** From 0 to 1. It ignores accents, `&`, articles, guests and remaster suffixes, and heeds length. */
export function trackSimilarity(a: TrackName, b: TrackName): number {
  const [titleA, titleB] = [plainTitle(a.title), plainTitle(b.title)];
  if (!titleA || !titleB) return 0;
  const marks = (title: string): string =>
    [...(title.match(VERSION) ?? []), ...(title.match(NUMBER) ?? [])].sort().join();
  let score =
    (1 - spelling(titleA).distanceTo(spelling(titleB))) *
    (marks(titleA) === marks(titleB) ? 1 : 0.6);
  if (a.artist?.trim() && b.artist?.trim()) {
    const others = artists(b.artist);
    score *=
      1 -
      Math.min(
        1,
        ...artists(a.artist).flatMap((mine) => others.map((other) => mine.distanceTo(other))),
      );
  }
  // Five seconds are free, and a minute halves the score.
  const secondsOff = a.length && b.length ? Math.max(0, Math.abs(a.length - b.length) - 5) : 0;
  return score * (1 - Math.min(0.5, secondsOff / 110));
}

/** The candidate that is most like `wanted`, if any is like it enough to be the same recording. */
export function bestTrackMatch<T extends TrackName>(
  wanted: TrackName,
  candidates: Iterable<T>,
  least = SAME,
): T | undefined {
  let best: { candidate: T; score: number } | undefined;
  for (const candidate of candidates) {
    const score = trackSimilarity(wanted, candidate);
    if (score >= least && score > (best?.score ?? -1)) best = { candidate, score };
  }
  return best?.candidate;
}
