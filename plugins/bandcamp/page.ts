// The JSON-LD that Bandcamp puts in the page of every album and track.
import { z } from "zod";

/** Bandcamp's own limits are far lower. These bound the work that a strange page can cause. */
const LONGEST_NAME = 600;
const LONGEST_TEXT = 50_000;

const maybe = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> =>
  schema.optional().catch(undefined);

/** A list without its malformed entries. JSON-LD may write a list of one as the bare entry. */
export const entries = <T>(schema: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .unknown()
    .optional()
    .transform((data) => [data].flat().flatMap((entry) => schema.safeParse(entry).data ?? []));

const name = z
  .union([z.string(), z.number()])
  .transform((value) => String(value).slice(0, LONGEST_NAME));
const prose = maybe(
  z.string().transform((text) => text.slice(0, LONGEST_TEXT).replace(/\r\n?/g, "\n").trim()),
);
const named = maybe(z.object({ name }));
const properties = entries(z.object({ name: z.string(), value: z.unknown() })).transform(
  (list) => new Map(list.map((it) => [it.name, it.value])),
);

const recording = z.object({
  "@id": maybe(z.string()),
  name,
  byArtist: named,
  duration: maybe(z.string()),
  isrcCode: maybe(z.string()),
  recordingOf: maybe(z.object({ lyrics: z.object({ text: prose }) })),
  additionalProperty: properties,
});

const product = z.object({
  "@id": z.string(),
  name,
  description: prose,
  musicReleaseFormat: maybe(z.string()),
  identifier: maybe(z.string()),
  recordLabel: named,
  additionalProperty: properties,
});

const page = recording.extend({
  "@id": z.string(),
  "@type": entries(z.string()).refine(
    (types) => types.includes("MusicAlbum") || types.includes("MusicRecording"),
  ),
  description: prose,
  creditText: prose,
  datePublished: maybe(z.string()),
  dateModified: maybe(z.string()),
  image: entries(z.string()),
  keywords: entries(z.string()).transform((list) => list.flatMap((it) => it.split(","))),
  publisher: maybe(
    z.object({ "@id": maybe(z.string()), name, genre: maybe(z.string()), foundingLocation: named }),
  ),
  albumRelease: entries(product),
  inAlbum: maybe(z.object({ name: maybe(name), byArtist: named, albumRelease: entries(product) })),
  track: maybe(
    z.object({
      itemListElement: entries(z.object({ position: maybe(z.number()), item: recording })),
    }),
  ),
});

export type Recording = z.infer<typeof recording>;
/** Something on sale: the download, a record, a shirt, or the whole discography. */
export type Product = z.infer<typeof product>;
export type Page = z.infer<typeof page>;

function* jsonBlocks(text: string): Generator<string> {
  if (/^\s*[[{]/.test(text)) yield text;
  const marks = /<script\b[^<>]{0,500}application\/ld\+json[^<>]{0,500}>|(<\/script)/gi;
  let start: number | undefined;
  for (const mark of text.matchAll(marks)) {
    if (mark[1] && start !== undefined) yield text.slice(start, mark.index);
    start = mark[1] ? undefined : mark.index + mark[0].length;
  }
}

/** The album or track in a page's HTML, or in its bare JSON-LD. */
export function readPage(text: string): Page | undefined {
  for (const block of jsonBlocks(text)) {
    try {
      const [found] = entries(page).parse(JSON.parse(block));
      if (found) return found;
    } catch {
      // A page may hold other blocks, and a browser's extension may have added broken ones.
    }
  }
  return undefined;
}
