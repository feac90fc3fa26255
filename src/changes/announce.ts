// Tells plugins of changes: before, when they may object, and after.
import { type Model, withValues } from "../fields/model.ts";
import type { LibraryFile } from "../library/library.ts";
import type { ChangeEvents, Emitter } from "./events.ts";
import type { CoreChange, Step } from "./plan.ts";
import type { ChangeRecord } from "./record.ts";

const TRANSFER_EVENTS = {
  move: "item_moved",
  copy: "item_copied",
  link: "item_linked",
  hardlink: "item_hardlinked",
  reflink: "item_reflinked",
} as const;

/** The change with the tags that listeners want written. Throws at a veto. */
export async function propose(
  change: CoreChange,
  events: Emitter<ChangeEvents>,
): Promise<CoreChange> {
  if (!events.wants("write") && !events.wants("before_item_moved")) return change;
  const steps: Step[] = [];
  for (const step of change.steps) {
    if (!("item" in step) || !step.item) {
      steps.push(step);
      continue;
    }
    const source = step.kind === "tags" ? step.path : step.from;
    const item = withValues(step.item, { path: source });
    const tags = { ...step.tags?.fields };
    const veto =
      (step.kind === "move"
        ? await events.emit("before_item_moved", { item, source, destination: step.to })
        : undefined) ??
      (step.tags && (await events.emit("write", { item, path: source, tags })));
    if (veto !== undefined) throw new Error(veto);
    steps.push(step.tags ? { ...step, tags: { ...step.tags, fields: tags } } : step);
  }
  return { ...change, steps };
}

/** Call it before a change is made, while the rows that go can be read. Run the result after. */
export function announcement(
  record: ChangeRecord,
  library: LibraryFile,
  events: Emitter<ChangeEvents>,
): () => Promise<void> {
  const load = (entity: Model["entity"], id: number): Model | undefined => library[entity](id);
  const removed = record.rows
    .filter(
      ({ entity, after }) =>
        !after && (events.wants(`${entity}_removed`) || events.wants("database_change")),
    )
    .flatMap(({ entity, id }) => load(entity, id) ?? []);

  return async () => {
    for (const { how, from, to, item: id, rewrite } of record.files) {
      const moved = how === "purge" || from === to ? undefined : TRANSFER_EVENTS[how];
      const isWanted = (moved && events.wants(moved)) || (rewrite && events.wants("after_write"));
      const item = isWanted && id !== undefined ? library.item(id) : undefined;
      if (item && moved) await events.emit(moved, { item, source: from, destination: to });
      if (item && rewrite) await events.emit("after_write", { item, path: to });
    }
    for (const model of removed) {
      if (model.entity === "item") await events.emit("item_removed", { item: model });
      else await events.emit("album_removed", { album: model });
    }
    if (!events.wants("database_change")) return;
    const present = record.rows.flatMap(
      ({ entity, id, after }) => (after && load(entity, id)) ?? [],
    );
    for (const model of [...present, ...removed]) await events.emit("database_change", { model });
  };
}
