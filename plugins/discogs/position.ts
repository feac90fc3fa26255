// Track positions, which Discogs' users copy from the sleeve: 3, A1, 1-2, 1.2, CD1-3, LP-B2, 4a.

export interface Position {
  /** The kind of medium, as `CD` in `CD1-3`. */
  readonly kind?: string;
  readonly disc?: number;
  readonly side?: string;
  readonly track?: number;
  /** Set for a piece within one physical track, as `a` in `4a`. */
  readonly part?: string;
}

/** Discogs allows 14 characters. */
const LONGEST = 40;
/** One or two letters are a side, and so is `AAA`; longer words and these few name a medium. */
const KIND =
  /^(?:BLU-RAY|(?!([A-Z])\1+(?![A-Z]))[A-Z]{3,}|(?:CD|LP|MC|BD|BR|EP)(?![A-Z])|(?:7|10|12)")/;

/** Letter case tells a part (`Ab`, `3-b`) from a side (`AB`, `3-B`), so those get a dot first. */
function tidy(text: string): string {
  return text
    .trim()
    .replace(/^side\s*/i, "")
    .replace(/^([A-Z])([a-z])$/, (whole, side: string, part: string) =>
      KIND.test(whole.toUpperCase()) ? whole : `${side}.${part}`,
    )
    .replace(/(?<=\d)-(?=[a-z]+$)/, ".")
    .toUpperCase()
    .replace(/[–—/:_]/g, "-")
    .replace(/(?<=\d)\s+(?=\d)/g, "-")
    .replace(/[\s()]+/g, "")
    .replace(/\.+$/, "");
}

/**
 * Takes a position apart; what makes no sense gives `{}`. `1.2` is the second part of track 1,
 * unless `isDotDisc`, when it is track 2 of disc 1. Only the whole list can tell: see `parseAll`.
 */
export function parsePosition(text: string, isDotDisc = false): Position {
  let rest = text.length > LONGEST ? "" : tidy(text);
  const take = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(rest)?.[0];
    if (found !== undefined) rest = rest.slice(found.length).replace(/^[-.]/, "");
    return found;
  };
  const kind = take(KIND);
  const isDisc = isDotDisc || /^\d+\.\d+[-.]?[A-Z]|^\d+\.\d+\.\d/.test(rest);
  const disc =
    take(/^\d+(?=-\d|-[A-Z]{1,2}(?:$|[-.]?\d)|\.?[A-Z]{1,2}\d)/) ??
    (isDisc ? take(/^\d+(?=\.\d)/) : undefined);
  const side = take(/^[A-Z]+/);
  const track = take(/^\d+/);
  const part = take(/^[A-Z\d][A-Z\d.]*$/);
  if (rest !== "") return {};
  const found = {
    kind,
    disc: disc && Number(disc),
    side,
    track: track && Number(track),
    part: part?.toLowerCase(),
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => value !== undefined));
}

/**
 * The positions of one release, whose formats add up to `media` discs (0 if unknown). A dot
 * separates discs where the release has enough of them, and no plain `3` stands beside `1.2`.
 */
export function parseAll(texts: readonly string[], media: number): Position[] {
  // 1A, 1B, 2A, 2B on two records are their sides.
  if (texts.length === 2 * media && texts.every((text) => /^\d+[AB]$/.test(text)))
    return texts.map((text) => parsePosition(text.replace(/[AB]/, "-$&")));
  const asParts = texts.map((text) => parsePosition(text));
  const asDiscs = texts.map((text) => parsePosition(text, true));
  const dotted = asDiscs.filter(({ disc }, at) => disc !== asParts[at]?.disc);
  const kinds = new Set(dotted.map(({ kind }) => kind));
  const discs = new Set(dotted.map(({ disc }) => disc)).size;
  const hasPlain = asDiscs.some(
    ({ kind, disc, side, track }) =>
      kinds.has(kind) && disc === undefined && side === undefined && track !== undefined,
  );
  const hasRoom = media === 0 ? discs > 1 : media > 1 && discs <= media;
  return hasRoom && !hasPlain ? asDiscs : asParts;
}

export const isOneTrack = (a: Position, b: Position): boolean =>
  (a.part !== undefined || b.part !== undefined) &&
  a.kind === b.kind &&
  a.disc === b.disc &&
  a.side === b.side &&
  a.track === b.track;

/** From A to C: the first record has music on one side only. */
const skipsASide = (from: string, to: string): boolean =>
  from.length + to.length === 2 && to.charCodeAt(0) - from.charCodeAt(0) === 2;

/** The disc that each position is on, from 1. A record or a tape is one disc of two sides. */
export function discNumbers(positions: readonly Position[], media: number): number[] {
  if (media === 1 && positions.every(({ disc }) => disc === undefined))
    return positions.map(() => 1);
  let number = 1;
  let last: Position | undefined;
  let sides: string[] = [];
  return positions.map((position) => {
    const { kind, disc, side, track } = position;
    if (Object.keys(position).length === 0) return number;
    const isNewSide = side !== undefined && !sides.includes(side);
    const isNext =
      last !== undefined &&
      (kind !== last.kind ||
        disc !== last.disc ||
        (side === undefined) !== (last.side === undefined) ||
        (isNewSide && (sides.length === 2 || skipsASide(last.side ?? "", side))) ||
        (side === undefined && track === 1 && (last.track ?? 0) > 1));
    if (isNext) [number, sides] = [number + 1, []];
    if (side !== undefined && !sides.includes(side)) sides.push(side);
    last = position;
    return number;
  });
}
