import { isUserError } from "../../errors.ts";
import { type Album, albumOf, type Item, withValues } from "../../fields/model.ts";
import { alignAlbum } from "../as-is.ts";
import { Duplicates } from "../duplicates.ts";
import type { Session, Task } from "../session.ts";
import { setFields } from "../set-fields.ts";
import { fail, isAllowed, skip } from "../settle.ts";

/** The album for these tracks. A reimport keeps the old album's flexible fields and `added`. */
function albumFor({ library }: Session, items: readonly Item[]): Album | undefined {
  const [first] = items;
  const oldId = items.find((item) => item.album_id !== null)?.album_id;
  const old = oldId ? library.album(oldId) : undefined;
  const fresh = first && albumOf(first);
  if (!fresh || !old) return fresh;
  const ids = new Set(items.map(({ id }) => id));
  const isWhole = library.tracks(old).every(({ id }) => ids.has(id));
  return withValues(fresh, {
    ...old.flex,
    added: old.added,
    ...(isWhole && { id: old.id, artpath: old.artpath }),
  });
}

function takeAsIs(session: Session, task: Task): void {
  if (task.isAlbum) task.items = alignAlbum(task.items, session.library.settings.va_name);
  task.baseline = new Map(task.items.map((item) => [item.path, item]));
  task.album = task.isAlbum ? albumFor(session, task.items) : undefined;
  setFields(session, task);
}

/** False if the task has been skipped. */
async function settleDuplicates(
  session: Session,
  duplicates: Duplicates,
  task: Task,
): Promise<boolean> {
  const found = await duplicates.find(task);
  const isNew = ({ path }: Item): boolean =>
    !session.imported.has(session.library.itemAt(path)?.id ?? 0);
  if (session.imported.size > 0 && !task.items.some(isNew)) {
    // The walk has come upon files that this very import has put there.
    session.tally.find(-task.items.splice(0).length);
    task.onSettled?.();
    task.origin.release();
    return false;
  }
  if (found.length === 0) return true;
  const action = await duplicates.decide(task, found);
  if (action === undefined || action === "skip") {
    const hint = action ? "" : "; set import.duplicate_action to decide this without a prompt";
    skip(session, task, `it is already in the library${hint}`, "duplicate-skip");
    return false;
  }
  session.tally.log(action === "remove" ? "duplicate-replace" : `duplicate-${action}`, task.paths);
  if (action === "remove") task.replaces = found;
  if (action === "merge" && task.isAlbum) {
    const own = new Set(task.items.map(({ id }) => id));
    const old = found
      .flatMap((model) => duplicates.tracksOf(model))
      .filter(({ id }) => !own.has(id));
    session.tally.find(old.length);
    task.items = [...old, ...task.items.map((item) => task.baseline.get(item.path) ?? item)];
    takeAsIs(session, task);
  }
  return true;
}

/** Tasks -> those that will be imported, with their final fields. */
export async function* choose(session: Session, input: AsyncIterable<Task>): AsyncGenerator<Task> {
  const duplicates = new Duplicates(session);
  for await (const task of input) {
    if (!(await isAllowed(session, task, "import_task_start"))) continue;
    try {
      takeAsIs(session, task);
      if (!(await settleDuplicates(session, duplicates, task))) continue;
    } catch (error) {
      if (!isUserError(error)) throw error;
      fail(session, task, error.message);
      continue;
    }
    if (await isAllowed(session, task, "import_task_choice")) yield task;
  }
}
