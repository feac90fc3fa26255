// What sync keeps between runs: its matches, its pairs, and which tracks it has added.
import { chunks, type Tables } from "chard";
import type { Knex } from "knex";
import type { Holding } from "./diff.ts";
import { HOLDINGS, MATCHES, PAIRS } from "./migrations.ts";
import type { Entry } from "./service.ts";
import type { Match, SyncedPair } from "./site.ts";

/** SQLite takes no more rows in one of knex's inserts. */
const ROWS_AT_ONCE = 400;

export interface PairKey {
  readonly target: string;
  readonly source: string;
}

export type Snapshot = Omit<SyncedPair, "entries"> & {
  readonly entries: readonly (Entry & { readonly linked?: string })[];
};

export interface StoredPair extends PairKey {
  readonly site: string;
  readonly snapshot: Snapshot;
}

interface HoldingRow extends PairKey {
  readonly track: string;
  readonly state: Holding;
  readonly time: number;
}

type PairRow = Omit<StoredPair, "snapshot"> & { readonly snapshot: string };

const pairIn = (row: PairRow): StoredPair => ({
  ...row,
  snapshot: JSON.parse(row.snapshot) as Snapshot,
});

export const now = (): number => Math.floor(Date.now() / 1000);

/** That of one site. Opened for reading, it takes no writes. */
export class Ledger {
  private constructor(
    private readonly db: Knex,
    private readonly site: string,
    private readonly isReading: boolean,
  ) {}

  static async open(tables: Tables, site: string, isReading: boolean): Promise<Ledger> {
    return new Ledger(await tables({ isReading }), site, isReading);
  }

  /** Those of every site, the oldest first. */
  static async allPairs(tables: Tables): Promise<StoredPair[]> {
    const db = await tables({ isReading: true });
    return (await db<PairRow>(PAIRS).orderByRaw("rowid")).map(pairIn);
  }

  /** Null for an entry that was searched for in vain. */
  async matches(): Promise<Map<string, Match | null>> {
    const rows = await this.rows<{ entry: string; match: string | null }>(MATCHES);
    return new Map(rows.map(({ entry, match }) => [entry, JSON.parse(match ?? "null") as Match]));
  }

  async keepMatch(entry: string, match: Match | undefined): Promise<void> {
    if (this.isReading) return;
    const row = { site: this.site, entry, match: match ? JSON.stringify(match) : null };
    await this.db(MATCHES).insert(row).onConflict(["site", "entry"]).merge();
  }

  async pairs(): Promise<StoredPair[]> {
    return (await this.rows<PairRow>(PAIRS)).map(pairIn);
  }

  /** A target that was deleted and made again takes the place of the old one. */
  async keepPair(key: PairKey, snapshot: Snapshot): Promise<void> {
    if (this.isReading) return;
    const { site } = this;
    const old = (await this.pairs()).filter(
      (it) =>
        it.source === key.source && it.target !== key.target && it.snapshot.to === snapshot.to,
    );
    await this.db.transaction(async (db) => {
      for (const { target, source } of old)
        await db(PAIRS).where({ site, target, source }).delete();
      await db(PAIRS)
        .insert({ site, ...key, snapshot: JSON.stringify(snapshot) })
        .onConflict(["site", "target", "source"])
        .merge();
    });
  }

  /** The matches stay, since they are the site's and spare a search. */
  async forget({ target, source }: PairKey): Promise<void> {
    if (this.isReading) return;
    await this.db.transaction(async (db) => {
      for (const table of [PAIRS, HOLDINGS])
        await db(table).where({ site: this.site, target, source }).delete();
    });
  }

  /** Those of every pair that has this target. */
  holdings(target: string): Promise<HoldingRow[]> {
    return this.rows<HoldingRow>(HOLDINGS, { target });
  }

  async hold(key: PairKey, changes: Iterable<readonly [string, Holding | null]>): Promise<void> {
    const all = [...changes];
    if (this.isReading || all.length === 0) return;
    const pair = { site: this.site, target: key.target, source: key.source };
    await this.db.transaction(async (db) => {
      for (const batch of chunks(all, ROWS_AT_ONCE)) {
        await db(HOLDINGS)
          .where(pair)
          .whereIn(
            "track",
            batch.map(([id]) => id),
          )
          .delete();
        const rows = batch.flatMap(([track, state]) =>
          state ? { ...pair, track, state, time: now() } : [],
        );
        if (rows.length > 0) await db(HOLDINGS).insert(rows);
      }
    });
  }

  private async rows<T>(table: string, where: object = {}): Promise<T[]> {
    return (await this.db(table)
      .where({ site: this.site, ...where })
      .orderByRaw("rowid")) as T[];
  }
}
