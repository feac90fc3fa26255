// The queue, in the library file.
import { randomBytes } from "node:crypto";
import { chunks, type Library, type Tables, UserError } from "chard";
import type { Knex } from "knex";
import type { Layer } from "./choices.ts";
import { settled } from "./leftovers.ts";
import { QUEUE } from "./migrations.ts";
import type { Download, DownloadState, Offer, Wish } from "./service.ts";
import { folderOf, readSmallFile, removeFolder } from "./staging.ts";

export interface Lead {
  readonly backend: string;
  readonly offer: Offer;
}

export interface Request {
  readonly wish: Wish;
  readonly origin?: string;
  /** What flags, profiles and a list's line lay over the config. */
  readonly layer: Layer;
  /** Its place in the input. */
  readonly row?: number;
  /** Offers to try before any search. The one that is being fetched is the first. */
  readonly leads?: readonly Lead[];
  /** Set if the user has chosen the leads, so that nothing else will do. */
  readonly isChosen?: boolean;
}

export interface Entry extends Request, Omit<Download, "progress"> {
  /** Names its staging folder, and is the `download_id` of the tracks that come of it. */
  readonly token: string;
  readonly isDue: boolean;
  /** The offers that have failed. */
  readonly tried: readonly string[];
  /** Where its files go when they are not imported. */
  readonly paths?: readonly string[];
  readonly isAnnounced?: boolean;
}

interface Row {
  id: number;
  state: DownloadState;
  due: number;
  changed: number;
  details: string;
}

export const UNDER_WAY: readonly DownloadState[] = ["waiting", "searching", "downloading"];

const entryOf = ({ details, due, ...row }: Row): Entry => ({
  ...(JSON.parse(details) as Entry),
  ...row,
  isDue: due === 1,
});

function rowOf({ state, isDue, ...details }: Omit<Entry, "id" | "changed">): Omit<Row, "id"> {
  const text = JSON.stringify({ ...details, id: undefined, changed: undefined });
  return { state, due: Number(isDue), changed: Math.floor(Date.now() / 1000), details: text };
}

const fresh = (request: Request): Omit<Entry, "id" | "changed"> => ({
  ...request,
  token: `d${randomBytes(6).toString("hex")}`,
  state: "waiting",
  isDue: true,
  attempts: 0,
  tried: [],
});

export class Queue {
  constructor(
    private readonly tables: Tables,
    private readonly staging: string,
    private readonly library: Library,
  ) {}

  async all(): Promise<Entry[]> {
    return (await (await this.reader())<Row>(QUEUE).orderBy("id")).map(entryOf);
  }

  async get(id: number): Promise<Entry | undefined> {
    const row = await (await this.reader())<Row>(QUEUE).where({ id }).first();
    return row && entryOf(row);
  }

  async dueIds(): Promise<number[]> {
    return (await this.reader())<Row>(QUEUE).where({ due: 1 }).orderBy("id").pluck("id");
  }

  async shown(): Promise<Download[]> {
    const entries = settled(this.library, this.staging, await this.all());
    return entries.reverse().map((it) => this.show(it));
  }

  show(entry: Entry): Download {
    const { id, wish, origin, state, backend, attempts, problem, changed } = entry;
    const progress =
      state === "downloading"
        ? (readSmallFile(folderOf(this.staging, entry, "progress.json")) as Download["progress"])
        : undefined;
    return { id, wish, origin, state, backend, attempts, problem, progress, changed };
  }

  /** Lets `decide` add entries or start old ones anew, with no other writer in between. */
  async admit<T>(
    decide: (all: Entry[], put: (request: Request, old?: Entry) => Promise<Entry>) => Promise<T>,
  ): Promise<T> {
    return (await this.tables()).transaction(async (db) => {
      // A write comes first: SQLite does not wait for a reader that turns writer.
      await db(QUEUE).where({ id: -1 }).delete();
      const all = (await db<Row>(QUEUE).orderBy("id")).map(entryOf);
      return decide(all, async (request, old) => {
        const row = rowOf(fresh(request));
        if (old) await db(QUEUE).where({ id: old.id }).update(row);
        const [id = 0] = old ? [old.id] : await db(QUEUE).insert(row);
        return entryOf({ ...row, id });
      });
    });
  }

  /** Undefined if someone has given it another state, or removed it, since it was read. */
  async update(entry: Entry, news: Partial<Entry>): Promise<Entry | undefined> {
    const row = rowOf({ ...entry, ...news });
    const { id, state, token } = entry;
    const changed = await (
      await this.tables()
    )(QUEUE)
      .where({ id, state })
      .whereRaw("json_extract(details, '$.token') = ?", [token])
      .update(row);
    return changed > 0 ? entryOf({ ...row, id }) : undefined;
  }

  async cancel(id: number): Promise<Entry> {
    for (;;) {
      const entry = await this.required(id);
      if (!UNDER_WAY.includes(entry.state))
        throw new UserError(`download ${id} is ${entry.state}, so there is nothing to cancel`);
      const cancelled = await this.update(entry, { state: "cancelled", isDue: false });
      if (!cancelled) continue;
      if (entry.state === "waiting") removeFolder(folderOf(this.staging, entry));
      return cancelled;
    }
  }

  /** One that is downloaded goes to the importer again, if its files are still there. */
  async retry(id: number): Promise<Entry> {
    const entry = await this.required(id);
    const { state, isDue, wish, origin, layer, row } = entry;
    const isGone = settled(this.library, this.staging, [entry])[0]?.state === "cancelled";
    if (isDue || state === "imported")
      throw new UserError(`download ${id} is ${state}, so there is nothing to retry`);
    const anew = { ...fresh({ wish, origin, layer, row }), leads: [], isChosen: false };
    const news = state === "downloaded" && !isGone ? { isDue: true } : anew;
    return (await this.update(entry, { ...news, problem: undefined })) ?? this.required(id);
  }

  /** Files that were downloaded stay where they are. */
  async remove(entries: readonly Entry[]): Promise<void> {
    for (const some of chunks(entries, 500)) {
      const ids = some.map(({ id }) => id);
      await (await this.tables())(QUEUE).whereIn("id", ids).where({ due: 0 }).delete();
    }
    for (const entry of entries)
      if (entry.state === "failed" || entry.state === "cancelled")
        removeFolder(folderOf(this.staging, entry));
  }

  async required(id: number): Promise<Entry> {
    const entry = await this.get(id);
    if (entry) return entry;
    throw Object.assign(new UserError(`there is no download ${id}`), { statusCode: 404 });
  }

  private reader(): Promise<Knex> {
    return this.tables({ isReading: true });
  }
}
