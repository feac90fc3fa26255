// What to ask Discogs for: ids out of what users paste, and searches out of tags.
import { type Item, trackSimilarity } from "chard";
import type { Query } from "./client.ts";
import type { ExtraTag } from "./settings.ts";

export interface Reference {
  readonly kind: "release" | "master";
  readonly id: number;
}

const PAGE =
  /^(?:https?:\/\/)?(?:[\w-]+\.)?discogs\.com\/(?:[^/?#]+\/){0,2}(release|master)s?\/(?:view\/)?(\d{1,12})(?![\da-z])/i;

/** Reads `249504`, `[r249504]`, `m96559`, or the address of a release or a master. */
export function parseReference(text: string): Reference | undefined {
  const [, kind = "", id] =
    PAGE.exec(text.trim()) ?? /^\[?([rm]?)(\d{1,12})\]?$/i.exec(text.trim()) ?? [];
  return Number(id) ? { kind: /^m/i.test(kind) ? "master" : "release", id: Number(id) } : undefined;
}

/** The release in a track's id, such as `249504-A1`. A MusicBrainz id may start the same way. */
export function releaseOfTrack(id: string): number | undefined {
  const isUuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id);
  return isUuid ? undefined : Number(/^(\d{1,12})-./.exec(id)?.[1]) || undefined;
}

/** Without punctuation and capitals, which Discogs would read as operators. */
export function words(text: string): string[] {
  return (
    text
      .normalize("NFC")
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+(?:'\p{L}+)*/gu) ?? []
  );
}

/** Rips often carry the disc in the album's name, where it would keep Discogs from finding any. */
export const withoutDisc = (album: string): string =>
  album.replace(/(?<=.)\b(?:cd|dis[ck]) ?\d+\b/gi, "");

/** Loose: it ignores a mix's name and the work before a colon. The matcher judges the rest. */
export function resembles(found: string, wanted: string): boolean {
  const cores = (title: string): string[] => [title, title.replace(/^.*: | \([^()]*\)$/g, "")];
  return cores(found).some((a) =>
    cores(wanted).some((b) => trackSimilarity({ title: a }, { title: b }) >= 0.5),
  );
}

const COUNTRIES: Readonly<Record<string, string>> = {
  GB: "UK",
  UK: "UK",
  US: "US",
  XE: "Europe",
  XW: "Worldwide",
};

/** Tags from MusicBrainz say `DE` and `12" Vinyl` where Discogs says `Germany` and `Vinyl`. */
const FILTERS: Readonly<Record<ExtraTag, (value: string) => Query>> = {
  barcode: (barcode) => ({ barcode }),
  catalognum: (catno) => ({ catno }),
  label: (label) => ({ label }),
  year: (year) => ({ year }),
  country: (code) => ({
    country: /^[A-Z]{2}$/.test(code)
      ? (COUNTRIES[code] ?? new Intl.DisplayNames("en", { type: "region" }).of(code) ?? code)
      : code,
  }),
  media: (name) => ({
    format: /^(digital|web)/i.test(name) ? "File" : /vinyl/i.test(name) ? "Vinyl" : name,
  }),
};

/** For each tag, the value that most of the items have. */
export function filters(items: readonly Item[], tags: readonly ExtraTag[]): Query {
  const entries = tags.flatMap((tag) => {
    const counts = new Map<string, number>();
    for (const value of items.map((item) => String(item[tag] || "").trim()).filter(Boolean))
      counts.set(value, (counts.get(value) ?? 0) + 1);
    const [commonest] = [...counts].sort(([, a], [, b]) => b - a);
    return commonest ? Object.entries(FILTERS[tag](commonest[0])) : [];
  });
  return Object.fromEntries(entries);
}
