// Deezer's public API: https://developers.deezer.com/api
import { type HttpClient, httpFault, type HttpRequest } from "chard";
import { z } from "zod";
import { Fault, faultIn, NO_DATA } from "./faults.ts";

const text = z.string().trim().catch("");
const id = z.coerce.number().int();
const amount = z.coerce.number().int().positive().optional().catch(undefined);

const artist = z.object({ id: amount, name: text, role: text });
const credited = {
  id,
  title: z.string().trim(),
  artist: artist.optional().catch(undefined),
  /** Missing from the tracks of an album's list. */
  contributors: z.array(artist).catch([]),
};

const track = z.object({
  ...credited,
  duration: amount,
  disk_number: amount,
  track_position: amount,
  isrc: text,
  rank: z
    .union([z.number(), z.string().regex(/^\d+$/).transform(Number)])
    .optional()
    .catch(undefined),
});

const album = z.object({
  ...credited,
  upc: text,
  label: text,
  release_date: text,
  record_type: text.transform((type) => type.toLowerCase()),
  cover_xl: text,
});

const results = z.object({ data: z.array(z.object({ id })) });
const trackPage = z.object({ data: z.array(track), next: text });

export type Artist = z.infer<typeof artist>;
export type Track = z.infer<typeof track>;
export type Album = z.infer<typeof album>;
export type Kind = "album" | "track";

const LARGEST_PAGE = 100;
const MOST_TRACKS = 5000;

export class Client {
  constructor(
    private readonly http: HttpClient,
    private readonly base: string,
  ) {}

  /** The ids found, best first. */
  async search(kind: Kind, q: string, most: number, signal: AbortSignal): Promise<number[]> {
    const limit = Math.min(most, LARGEST_PAGE);
    const page = await this.get(`search/${kind}`, results, { query: { q, limit }, signal });
    return [...new Set(page?.data.map((it) => it.id))].slice(0, limit);
  }

  album(id: number, signal: AbortSignal): Promise<Album | undefined> {
    return this.get(`album/${id}`, album, { signal });
  }

  track(id: number, request: HttpRequest): Promise<Track | undefined> {
    return this.get(`track/${id}`, track, request);
  }

  /** All pages of them. A list that breaks off is an error, since half an album could match. */
  async tracksOf(id: number, signal: AbortSignal): Promise<Track[]> {
    const tracks: Track[] = [];
    while (tracks.length < MOST_TRACKS) {
      // `next` is only taken as a sign that there is more: no reply chooses where requests go.
      const query = { index: tracks.length, limit: LARGEST_PAGE };
      const page = await this.get(`album/${id}/tracks`, trackPage, { query, signal });
      if (!page?.data.length) {
        if (tracks.length === 0) return [];
        throw new Error(`the track list of album ${id} breaks off after ${tracks.length} tracks`);
      }
      tracks.push(...page.data);
      if (!page.next) return tracks;
    }
    throw new Error(`album ${id} is over the limit of 5,000 tracks`);
  }

  private async get<T>(
    path: string,
    shape: z.ZodType<T>,
    request: HttpRequest,
    isLastTry = false,
  ): Promise<T | undefined> {
    const parse = (data: unknown): T => {
      const fault = faultIn(data);
      if (fault) throw fault;
      return shape.parse(data);
    };
    try {
      return await this.http.json(`${this.base}/${path}`, parse, request);
    } catch (error) {
      if (error instanceof Fault && error.code === NO_DATA) return undefined;
      const isThrottled = httpFault(error)?.status === 200;
      if (!isThrottled) throw error;
      // One round of retries is over before Deezer's window of 5 seconds is.
      if (!isLastTry) return this.get(path, shape, request, true);
      throw new Error("Deezer is busy, or its quota is used up; try again later", { cause: error });
    }
  }
}
