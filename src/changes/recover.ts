import { reasonWithPlace } from "../errors.ts";
import { count, type Logger } from "../system/log.ts";
import { Batch, type Running } from "./batch.ts";
import type { Ledger } from "./ledger.ts";
import { Journey } from "./routes.ts";

/** Finishes, or else rolls back, what a writer that died has left. The caller holds the lock. */
export async function recover(ledger: Ledger, log: Logger): Promise<void> {
  if (ledger.journal.unfinished().length === 0) return;
  await ledger.library.database.openForWriting();
  const batch = new Batch(ledger, log);
  const groups = {
    planned: [] as Running[],
    staged: [] as Running[],
    committed: [] as Running[],
    done: [],
  };
  for (const { state, ...entry } of ledger.journal.unfinished()) {
    const journey = new Journey(entry.work);
    if (state === "staged") journey.locate();
    if (journey.isOutOfReach()) {
      log.warn(
        `${entry.record.label}: an interrupted change is waiting for its folder; is a disk not mounted?`,
      );
    } else if (state !== "done") {
      groups[state].push({
        ...entry,
        journey,
        ...(state === "planned" && { error: "it had not begun" }),
      });
    }
  }
  await batch.close([...groups.planned, ...groups.committed]);
  await batch.finish(groups.staged);

  const undone = groups.staged.filter((change) => "error" in change);
  for (const { record, error } of undone)
    log.warn(`${record.label}: rolled back, because ${reasonWithPlace(error)}`);
  const finished = groups.committed.length + groups.staged.length - undone.length;
  const rolledBack = groups.planned.length + undone.length;
  if (finished + rolledBack > 0) {
    log.info(
      `Recovered from an interrupted command: ${count(finished, "change")} finished, ${rolledBack} rolled back.`,
    );
  }
}
