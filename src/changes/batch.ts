// Carries out prepared changes. Several share each commit and each wait for the disk, but each
// succeeds or fails by itself.
import { errorCode, reasonWithPlace } from "../errors.ts";
import { flush, lstat, removeFile } from "../system/files.ts";
import type { Logger } from "../system/log.ts";
import { inParallel } from "../system/parallel.ts";
import type { Ledger } from "./ledger.ts";
import type { Prepared } from "./prepare.ts";
import { removeEmptyFolders } from "./prune.ts";
import type { ChangeRecord, Work } from "./record.ts";
import { foldersOf, Journey } from "./routes.ts";

/** A change that is in the journal and not yet committed. */
export interface Running {
  readonly id: number;
  readonly record: ChangeRecord;
  readonly work: Work;
  readonly journey: Journey;
  /** Set once it has failed. */
  error?: unknown;
}

const COPIES_AT_ONCE = 4;
const FLUSHES_AT_ONCE = 16;

const isAlive = (change: Running): boolean => !("error" in change);

function attempt(change: Running, step: () => void): void {
  try {
    if (isAlive(change)) step();
  } catch (error) {
    change.error = error;
  }
}

/** Flushes each file once. A failure counts against every change that needs the file. */
async function flushAll(
  changes: readonly Running[],
  filesOf: (work: Work) => string[],
): Promise<void> {
  const needs = new Map<string, Set<Running>>();
  for (const change of changes.filter(isAlive)) {
    for (const file of filesOf(change.work))
      needs.set(file, (needs.get(file) ?? new Set<Running>()).add(change));
  }
  await inParallel(needs, FLUSHES_AT_ONCE, ([file, owners]) =>
    flush(file).catch((error: unknown) => owners.forEach((change) => (change.error = error))),
  );
}

export class Batch {
  constructor(
    private readonly ledger: Ledger,
    private readonly log: Logger,
  ) {}

  /** Gives each change's error, or undefined where it was made. */
  async run(
    operation: number,
    changes: readonly Prepared[],
    signal: AbortSignal,
  ): Promise<unknown[]> {
    const { journal } = this.ledger;
    const hasFiles = changes.some(({ work }) => work.routes.length > 0);
    if (!hasFiles) return this.writeRowsOnly(operation, changes);

    const running = this.ledger.transaction(() =>
      changes.map((prepared): Running & { prepared: Prepared } => {
        const { record, work } = prepared;
        // Recovery only rolls a planned change back, and needs no more than its name for that.
        const id = journal.add(operation, "planned", { ...record, rows: [], files: [] }, work);
        return { id, record, work, prepared, journey: new Journey(work) };
      }),
    );
    await inParallel(running, COPIES_AT_ONCE, async (change) => {
      try {
        signal.throwIfAborted();
        await change.prepared.stage();
      } catch (error) {
        change.error = error;
      }
    });
    await flushAll(running, ({ temps }) => temps.filter((temp) => !lstat(temp)?.isSymbolicLink()));
    for (const change of running) attempt(change, () => this.stamp(change.prepared));
    this.commit(running, (change) => journal.staged(change.id, change.record, change.work));
    await this.finish(running);
    return running.map((change) => change.error);
  }

  /** Takes staged changes to their end, or back where that cannot be. */
  async finish(running: readonly Running[]): Promise<void> {
    for (const change of running) attempt(change, () => change.journey.forward());
    await flushAll(running, foldersOf);
    this.commit(running, (change) => {
      this.ledger.write(change.record);
      this.ledger.journal.committed(change.id);
    });
    this.ledger.library.forget(running.flatMap(({ record }) => record.rows));
    this.close(running);
  }

  /** Clears up after changes that are committed or have failed. */
  close(changes: readonly Running[]): void {
    const closed = changes.filter((change) => {
      try {
        if (isAlive(change)) change.work.parked.forEach(removeFile);
        else change.journey.backward();
        return true;
      } catch (error) {
        this.log.warn(
          `${change.record.label}: cannot clear up: ${reasonWithPlace(error)}; the next change tries again`,
        );
        return false;
      }
    });
    removeEmptyFolders(
      closed.flatMap((change) => (isAlive(change) ? change.work.vacated : change.work.made)),
    );
    const { journal } = this.ledger;
    try {
      this.ledger.transaction(() =>
        closed.forEach((it) => (isAlive(it) ? journal.done(it.id) : journal.drop(it.id))),
      );
    } catch (error) {
      // Recovery does all of this again, to no harm.
      this.log.debug(`the journal could not be closed: ${reasonWithPlace(error)}`);
    }
  }

  private commit(changes: readonly Running[], write: (change: Running) => void): void {
    const { connection } = this.ledger.library.database;
    try {
      this.ledger.transaction(() => {
        for (const change of changes.filter(isAlive)) {
          attempt(change, () => this.ledger.transaction(() => write(change)));
          // After some errors, such as a full disk, SQLite has given up the whole transaction.
          if (!connection.inTransaction) throw change.error;
        }
      });
    } catch (error) {
      for (const change of changes.filter(isAlive)) change.error = error;
    }
  }

  private writeRowsOnly(operation: number, changes: readonly Prepared[]): unknown[] {
    const running = changes.map((prepared): Running => {
      const { record, work } = prepared;
      const change = { id: 0, record, work, journey: new Journey(work) };
      attempt(change, () => this.stamp(prepared));
      return change;
    });
    this.commit(running, ({ record }) => {
      this.ledger.write(record);
      this.ledger.journal.add(operation, "done", record);
    });
    this.ledger.library.forget(changes.flatMap(({ record }) => record.rows));
    return running.map((change) => change.error);
  }

  /** Puts the times of the new files into their tracks' rows. */
  private stamp(prepared: Prepared): void {
    prepared.mark();
    const { rows } = prepared.record;
    for (const [id, file] of prepared.stamps) {
      const mtime = ("stops" in file ? (file.mark?.mtimeMs ?? 0) : file.mtimeMs) / 1000;
      const at = rows.findIndex((edit) => edit.entity === "item" && edit.id === id);
      const edit = rows[at];
      if (edit?.after === null) continue;
      const after = { columns: { ...edit?.after.columns, mtime }, flex: edit?.after.flex ?? {} };
      const old = this.ledger.rows.read("item", id, { columns: { mtime }, flex: {} });
      const before = old
        ? { columns: { ...old.columns, ...edit?.before?.columns }, flex: edit?.before?.flex ?? {} }
        : null;
      if (edit) rows[at] = { ...edit, before: edit.before && before, after };
      else if (before) rows.push({ entity: "item", id, before, after });
    }
  }
}

export function isAcrossMounts(error: unknown): boolean {
  return errorCode(error) === "EXDEV" && Reflect.get(error as object, "syscall") === "rename";
}
