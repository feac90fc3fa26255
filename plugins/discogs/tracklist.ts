// From a track list as Discogs shows it to the tracks that a rip of the release has.
import type { Artist, Entry, Release, SubTrack } from "./client.ts";
import { discNumbers, isOneTrack, parseAll, type Position } from "./position.ts";

/** What is one file in a rip. */
export interface Track {
  /** As Discogs writes them: one, or one for each part of a medley. */
  readonly positions: readonly string[];
  readonly title: string;
  /** The headings and the index track that it stands under, outermost first. */
  readonly divisions: readonly string[];
  readonly length: number | undefined;
  readonly artists: readonly Artist[];
  readonly credits: readonly Artist[];
  readonly disc: number;
  readonly discTitle: string | undefined;
  readonly media: string | undefined;
}

interface Line {
  readonly track: SubTrack;
  readonly index: Entry | undefined;
  /** Lines under the same headings share this very array. */
  readonly headings: readonly string[];
}

interface Group {
  readonly position: Position;
  readonly lines: [Line, ...Line[]];
}

const PACKAGING = ["All Media", "Box Set"];
const MERE_NUMBER = /^(cd|dis[ck]|dvd|lp|record|side|tape)\s*(\d+|[a-z]|one|two|three|four)$/i;

/** The formats that are discs, tapes or files. */
export const carriers = ({ formats }: Release): Release["formats"] =>
  formats.filter(({ name }) => name && !PACKAGING.includes(name));

function seconds(duration: string): number | undefined {
  if (!/^(\d{1,3}:)?\d{0,4}:\d\d$/.test(duration)) return undefined;
  return duration.split(":").reduce((sum, part) => sum * 60 + Number(part), 0) || undefined;
}

function isHeading({ type_, position, duration, sub_tracks }: Entry): boolean {
  if (sub_tracks.length > 0 || type_ === "track") return false;
  return type_ === "heading" || !(position || duration);
}

/** Discogs has no levels of heading. A run of them replaces as many of those before it. */
function flatten(entries: readonly Entry[]): Line[] {
  let headings: readonly string[] = [];
  let run: string[] = [];
  return entries.flatMap((entry): Line[] => {
    if (isHeading(entry)) {
      // A heading of a lone dash closes those before it.
      if (/^[-\s]*$/.test(entry.title)) [headings, run] = [[], []];
      else run.push(entry.title);
      return [];
    }
    if (run.length > 0) [headings, run] = [[...headings.slice(0, -run.length), ...run], []];
    const subTracks = entry.sub_tracks.filter(({ type_ }) => type_ !== "heading");
    const isWhole = entry.position !== "" && subTracks.every(({ position }) => !position);
    if (isWhole || subTracks.length === 0) return [{ track: entry, index: undefined, headings }];
    return subTracks.map((track) => ({ track, index: entry, headings }));
  });
}

function group(lines: readonly Line[], media: number): Group[] {
  const texts = lines.map(({ track }) => track.position);
  const positions = parseAll(texts, media);
  const groups: Group[] = [];
  for (const [at, line] of lines.entries()) {
    const [last, position = {}] = [groups.at(-1), positions[at]];
    if (last && isOneTrack(last.position, position)) last.lines.push(line);
    else groups.push({ position, lines: [line] });
  }
  return groups;
}

function merge({ lines }: Group): Omit<Track, "disc" | "discTitle" | "media"> {
  const [{ index, headings }] = lines;
  const tracks = lines.map(({ track }) => track);
  const isWholeIndex =
    lines.length > 1 &&
    lines.length === index?.sub_tracks.length &&
    lines.every((line) => line.index === index);
  const lengths = tracks.map(({ duration }) => seconds(duration) ?? NaN);
  const total = lengths.reduce((sum, length) => sum + length) || undefined;
  const titles = tracks.map(({ title }) => title).filter(Boolean);
  const [own = []] = tracks.map(({ artists }) => artists).filter(({ length }) => length > 0);
  const inherited = index?.artists ?? [];
  return {
    positions: tracks.map(({ position }) => position),
    title: (isWholeIndex && index.title) || titles.join(" / "),
    divisions: index?.title && !isWholeIndex ? [...headings, index.title] : headings,
    length: (isWholeIndex && seconds(index.duration)) || total,
    artists: own.length === 0 || (isWholeIndex && inherited.length > 0) ? inherited : own,
    credits: [...(index?.extraartists ?? []), ...tracks.flatMap((it) => it.extraartists)],
  };
}

/** Formats are listed in the order of the discs, each with its quantity. */
function mediaOf(release: Release, disc: number): string | undefined {
  const formats = carriers(release);
  let passed = 0;
  return (formats.find(({ qty = 1 }) => (passed += qty) >= disc) ?? formats[0])?.name;
}

export function tracksOf(release: Release): Track[] {
  const media = carriers(release).reduce((sum, { qty = 1 }) => sum + qty, 0);
  const groups = group(flatten(release.tracklist), media);
  const positions = groups.map(({ position }) => position);
  const discs = discNumbers(positions, media);
  const headingsAt = (at: number): readonly string[] | undefined => groups[at]?.lines[0].headings;

  /** A heading is a disc's title if it spans that disc exactly. */
  const discTitle = (disc: number): string | undefined => {
    const [first, last] = [discs.indexOf(disc), discs.lastIndexOf(disc)];
    const [before, own, end, after] = [first - 1, first, last, last + 1].map(headingsAt);
    const title = own === end && own !== before && own !== after ? own?.at(-1) : undefined;
    return title && !MERE_NUMBER.test(title) ? title : undefined;
  };
  const titles = new Map([...new Set(discs)].map((disc) => [disc, discTitle(disc)]));

  return groups.map((it, at) => {
    const disc = discs[at] ?? 1;
    return { ...merge(it), disc, discTitle: titles.get(disc), media: mediaOf(release, disc) };
  });
}
