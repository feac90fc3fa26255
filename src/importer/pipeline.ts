import fs from "node:fs";
import { History } from "./history.ts";
import { Origin } from "./origin.ts";
import { ahead, batches } from "./queue.ts";
import type { ImporterParts, Session, Task } from "./session.ts";
import { checkSetFields } from "./set-fields.ts";
import { nameOf } from "./settle.ts";
import { announce } from "./stages/announce.ts";
import { apply } from "./stages/apply.ts";
import { choose } from "./stages/choose.ts";
import { discover } from "./stages/discover.ts";
import { group } from "./stages/group.ts";
import { plan } from "./stages/plan.ts";
import { pluginStages } from "./stages/plugins.ts";
import { fromLibrary, readTags } from "./stages/read.ts";
import { unpackArchives } from "./stages/unpack.ts";
import { Tally } from "./tally.ts";

/** What to import: absolute paths, or what a query finds in the library. */
export type Request = { readonly paths: readonly string[] } | { readonly query: readonly string[] };

/** How far each stage may run ahead. Listing folders is cheap, and tells the progress bar its end. */
const AHEAD = { folders: 2000, tasks: 64 };

const PATIENCE_MS = 300;

function discard({ unpacked }: Origin): void {
  if (unpacked) fs.rmSync(unpacked, { recursive: true, force: true });
}

async function showOnly({ terminal }: Session, tasks: AsyncIterable<Task>): Promise<void> {
  for await (const task of tasks) {
    terminal.print(`${task.isAlbum ? "Album" : "Singleton"}: ${nameOf(task)}`);
    if (task.isAlbum)
      for (const { path } of task.items) terminal.print(`  ${task.origin.show(path)}`);
    task.origin.release();
  }
}

/** Runs an import. Unless it only pretends, the caller holds the library's lock. */
export async function runImport(parts: ImporterParts, request: Request): Promise<Tally> {
  const { options, terminal, events } = parts;
  checkSetFields(parts);
  const finished: Origin[] = [];
  const onDone = (origin: Origin): void => {
    discard(origin);
    if (origin.isWhole) finished.push(origin);
  };
  const paths = "paths" in request ? request.paths : [];
  const origins = paths.map((path) => new Origin(path, options.autotag, onDone));
  const history = new History(parts);
  for (const origin of origins) await history.offerToResume(origin);

  const progress = terminal.progress("Importing");
  const tally = new Tally(progress, options.pretend ? undefined : options.log);
  const session: Session = { ...parts, history, tally, imported: new Set() };
  try {
    if (!options.pretend) await events.emit("import_begin", { paths });
    const tracks =
      "query" in request
        ? fromLibrary(session, new Origin(undefined, options.autotag, onDone), request.query)
        : readTags(
            session,
            unpackArchives(session, ahead(discover(session, origins), AHEAD.folders)),
          );
    const tasks = group(session, tracks);
    if (options.pretend) return await showOnly(session, tasks).then(() => tally);

    const chosen = pluginStages(session, choose(session, tasks));
    for await (const landed of apply(
      session,
      plan(session, batches(chosen, AHEAD.tasks, PATIENCE_MS)),
    )) {
      for (const task of landed) await announce(session, task);
      await history.save(finished.splice(0));
    }
    await history.save(finished.splice(0));
    await events.emit("import", { paths });
    return tally;
  } finally {
    progress.stop();
    origins.forEach(discard);
    if (!options.pretend) terminal.info(tally.summary());
  }
}
