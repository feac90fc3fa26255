import type { HttpClient } from "chard";
import { z } from "zod";
import { entries, readPage } from "./page.ts";
import { type Release, readRelease } from "./release.ts";
import { type Settings, SITE } from "./settings.ts";

export type Kind = "album" | "track" | "artist" | "label";

export interface Hit {
  readonly type: Kind;
  readonly name: string;
  readonly url: string;
  readonly artist?: string;
  readonly album?: string;
  /** The name in its address at bandcamp.com. */
  readonly label?: string;
  readonly genre?: string;
  readonly tags?: readonly string[];
}

const KINDS = { a: "album", t: "track", b: "artist" } as const;

const text = z.string().optional().catch(undefined);
const hit = z
  .object({
    type: z.enum(["a", "t", "b"]),
    name: z.string(),
    // The service at times puts the seller's address in front of the whole address.
    url: z
      .string()
      .transform((url) => url.replace(/^https?:\/\/[^/]+?(?=https?:\/\/)/, "").replace(/\?.*/, ""))
      .refine((url) => /^https?:\/\//.test(url) && URL.canParse(url)),
    band_name: text,
    album_name: text,
    genre_name: text,
    tag_names: z.array(z.string()).optional().catch(undefined),
    is_label: z.boolean().catch(false),
  })
  .transform((it): Hit => ({
    type: it.is_label ? "label" : KINDS[it.type],
    name: it.name,
    url: it.url,
    artist: it.band_name,
    album: it.album_name,
    label: /\/\/([^./]+)\.bandcamp\.com/.exec(it.url)?.[1],
    genre: it.genre_name,
    tags: it.tag_names,
  }));
const reply = z.object({ results: z.array(z.unknown()) });

export class Bandcamp {
  constructor(
    private readonly http: HttpClient,
    readonly settings: Settings,
  ) {}

  /** The site's /search page is for browsers only, so this asks the JSON search of its app. */
  async search(query: string, signal?: AbortSignal): Promise<Hit[]> {
    const address = `${this.settings.base_url}/api/fuzzysearch/2/app_autocomplete`;
    const hits = await this.http.json(
      address,
      (data) => entries(hit).parse(reply.parse(data).results),
      { query: { q: query, param_with_locations: "true" }, signal },
    );
    if (!hits) throw new Error(`${new URL(address).host}: its search is gone (status 404)`);
    return hits;
  }

  /** Gives undefined when there is no such page. */
  async release(address: string, signal?: AbortSignal): Promise<Release | undefined> {
    const { origin, host, pathname } = new URL(address);
    const { base_url } = this.settings;
    const site = base_url === SITE ? origin : `${base_url}/${host}`;
    const html = await this.http.text(site + pathname, { signal });
    if (html === undefined) return undefined;
    const page = readPage(html);
    if (page) return readRelease(page, this.settings);
    throw new Error(
      /<title>\s*Client Challenge/i.test(html)
        ? `${host} admits only browsers just now`
        : `${origin}${pathname} is not the page of a Bandcamp album or track`,
    );
  }
}
