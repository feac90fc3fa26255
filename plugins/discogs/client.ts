// The Discogs API, version 2: https://www.discogs.com/developers
import { type HttpClient, type HttpFault, httpFault, type HttpRequest } from "chard";
import { z } from "zod";

// Users type this data in, so all but a release's id, title and track list may be missing.
const text = z.string().trim().catch("");
const id = z.number().int().positive();
const optionalNumber = z.coerce.number().int().positive().optional().catch(undefined);
const list = <T>(each: z.ZodType<T>): z.ZodType<T[]> => z.array(each).catch([]);

const artist = z.object({
  id: optionalNumber,
  name: text,
  /** The "artist name variation": the name as this release prints it. */
  anv: text,
  /** What stands between this artist and the next. */
  join: text,
  role: text,
  /** In a release's credits, the positions that are meant, as in `A1, B2 to B4`. */
  tracks: text,
});

const subTrack = z.object({
  type_: text,
  position: text,
  title: text,
  duration: text,
  artists: list(artist),
  extraartists: list(artist),
});
const entry = subTrack.extend({ sub_tracks: list(subTrack) });

const release = z.object({
  id,
  title: z.string().trim(),
  tracklist: z.array(entry),
  artists: list(artist),
  extraartists: list(artist),
  master_id: optionalNumber,
  year: optionalNumber,
  released: text,
  country: text,
  genres: list(text),
  styles: list(text),
  labels: list(z.object({ id: optionalNumber, name: text, catno: text })),
  formats: list(z.object({ name: text, qty: optionalNumber, descriptions: list(text) })),
  identifiers: list(z.object({ type: text, value: text })),
  images: list(z.object({ type: text, uri: text })),
});

const master = z.object({ id, main_release: optionalNumber, year: optionalNumber });
const results = z.object({ results: z.array(z.object({ id, type: text })) });

export type Artist = z.infer<typeof artist>;
export type SubTrack = z.infer<typeof subTrack>;
/** A line of a track list: a track, a heading, or an index track with its sub-tracks. */
export type Entry = z.infer<typeof entry>;
export type Release = z.infer<typeof release>;
/** What all editions of an album have in common. */
export type Master = z.infer<typeof master>;
export type Query = NonNullable<HttpRequest["query"]>;

export const TOKEN_PAGE = "https://www.discogs.com/settings/developers";
const LARGEST_PAGE = 100;
const REFUSALS: ReadonlyMap<number, string> = new Map([
  [401, `Discogs refused the credentials; set discogs.user_token to a token from ${TOKEN_PAGE}`],
  [429, "Discogs' limit of requests is used up; try again in a minute"],
]);

const complaint = z.object({ message: z.string().min(1) });

/** Discogs gives the cause of any other failure in the reply, such as a search that took too long. */
function explained({ status, body }: HttpFault): string | undefined {
  try {
    const { message } = complaint.parse(JSON.parse(body));
    return `Discogs answered with status ${status}: ${message.replace(/\p{C}/gu, " ").slice(0, 200)}`;
  } catch {
    return undefined;
  }
}

export class Client {
  constructor(
    private readonly http: HttpClient,
    private readonly base: string,
  ) {}

  /** The ids of the releases found, best first. */
  async search(query: Query, limit: number, signal: AbortSignal): Promise<number[]> {
    const page = await this.get("database/search", results, {
      query: { ...query, type: "release", per_page: Math.min(limit, LARGEST_PAGE) },
      signal,
    });
    const releases = page?.results.filter(({ type }) => type === "release") ?? [];
    return [...new Set(releases.map((it) => it.id))].slice(0, limit);
  }

  release(id: number, signal: AbortSignal): Promise<Release | undefined> {
    return this.get(`releases/${id}`, release, { signal });
  }

  master(id: number, signal: AbortSignal): Promise<Master | undefined> {
    return this.get(`masters/${id}`, master, { signal });
  }

  private async get<T>(
    path: string,
    shape: z.ZodType<T>,
    request: HttpRequest,
  ): Promise<T | undefined> {
    try {
      return await this.http.json(`${this.base}/${path}`, (data) => shape.parse(data), request);
    } catch (error) {
      const fault = httpFault(error);
      const refusal = fault && (REFUSALS.get(fault.status) ?? explained(fault));
      throw refusal ? new Error(refusal, { cause: error }) : error;
    }
  }
}
