// The media that a release is sold on, and where its tracks lie on each.
import { key, spaced } from "./names.ts";
import type { Product } from "./page.ts";
import type { Track } from "./tracks.ts";

export const DIGITAL = "Digital Media";

export interface Medium {
  readonly id: string;
  /** As MusicBrainz names it. */
  readonly format: string;
  /** The seller's name for it. The download has none, and no description. */
  readonly name: string;
  readonly description: string;
  readonly barcode?: string;
}

export interface PlacedTrack extends Track {
  readonly disc: number;
  readonly indexOnDisc: number;
  readonly tracksOnDisc: number;
}

const FORMATS: readonly (readonly [RegExp, string])[] = [
  [/vinyl/i, "Vinyl"],
  [/^CD|compact disc/i, "CD"],
  [/cassette/i, "Cassette"],
  [/^DVD/i, "DVD"],
  [/mini ?disc/i, "MiniDisc"],
  [/digital|USB/i, DIGITAL],
];
const MULTIPLES = ["single", "double", "triple", "quadruple"];
const LISTED_SIDE = /^[ \t]*([A-J]{1,2}[1-9]|(?:AA|[A-J])(?=[.):] | - ))(?:[.):]|[ \t]|-)(.*)$/gm;

/** The products that hold this release and no other: no clothes, bundles or subscriptions. */
export function mediaOf(products: readonly Product[], url: string): Medium[] {
  const media = products.flatMap((product): Medium[] => {
    const kind = product.additionalProperty.get("item_type");
    const type = String(product.musicReleaseFormat ?? product.additionalProperty.get("type_name"));
    const format = FORMATS.find(([sign]) => sign.test(type))?.[1];
    const isDownload = kind === "a" || kind === "t" || product["@id"] === url;
    const barcode = /^\d{8,14}$/.exec(product.identifier ?? "")?.[0];
    if (isDownload) return [{ id: url, format: DIGITAL, name: "", description: "", barcode }];
    if (!format || (kind ?? "p") !== "p" || /\bbundle\b|digital discography/i.test(product.name))
      return [];
    const { "@id": id, name, description = "" } = product;
    return [{ id, format, name: spaced(name), description, barcode }];
  });
  const once = [...new Map(media.map((medium) => [medium.id, medium])).values()];
  return once.length > 0 ? once : [{ id: url, format: DIGITAL, name: "", description: "" }];
}

/** How many records, discs or tapes the name of a medium speaks of. */
export function discCount({ name, format }: Medium): number {
  if (format === DIGITAL) return 1;
  const digit = /\b([2-9]) ?(?:[x×] ?(?:12|10|7|vinyl|cassette|tape)|[x×]? ?(?:LP|CD))/i.exec(name);
  const word = /\b(double|triple|quadruple)\b(?![ -](?:sided|a[ -]side))/i.exec(name)?.[1];
  return Number(digit?.[1] ?? MULTIPLES.indexOf(word?.toLowerCase() ?? "single") + 1);
}

/** The side of each track, by a track list in a description. */
function listedSides(tracks: readonly Track[], text: string): (string | undefined)[] {
  const lines = new Map<string, string>();
  for (const [, side = "", line = ""] of text.matchAll(LISTED_SIDE))
    if (!lines.has(side)) lines.set(side, key(line));
  const sides = [...lines.keys()];
  if (sides.length < 2) return [];
  return tracks.map((track) => {
    if (track.isDigitalOnly) return undefined;
    const free = sides.filter((side) => lines.has(side));
    const side =
      free.find((it) => lines.get(it)?.includes(key(track.title))) ??
      (sides.length === tracks.filter((it) => !it.isDigitalOnly).length ? free[0] : undefined);
    lines.delete(side ?? "");
    return side;
  });
}

/** `texts` are searched in turn for a track list. Two sides make one disc. */
export function placeTracks(
  tracks: readonly Track[],
  { format }: Medium,
  texts: readonly string[],
): PlacedTrack[] {
  const hasSides = format === "Vinyl" || format === "Cassette";
  const listed = hasSides
    ? texts.map((text) => listedSides(tracks, text)).find((sides) => sides.some(Boolean))
    : undefined;
  const totals = new Map<number, number>();
  let disc = 1;
  return tracks
    .map((track, at) => {
      const side = track.side ?? listed?.[at];
      if (hasSides && side) disc = Math.floor((side.charCodeAt(0) - "A".charCodeAt(0)) / 2) + 1;
      const indexOnDisc = (totals.get(disc) ?? 0) + 1;
      totals.set(disc, indexOnDisc);
      return { ...track, side, disc, indexOnDisc };
    })
    .map((track) => ({ ...track, tracksOnDisc: totals.get(track.disc) ?? 0 }));
}
