import path from "node:path";
import { difference, BLANK_ALBUM, BLANK_ITEM, type Values, withValues } from "../fields/model.ts";
import type { Notes } from "../library/notes.ts";
import type { RowEdit, Rows } from "../library/rows.ts";
import { fold } from "../query/text.ts";
import type { Piece, Source } from "../tags/source.ts";
import { retag, type TagOptions, type TagUpdate } from "../tags/write.ts";
import type { CoreChange, Step, Transfer } from "./plan.ts";
import type { NoteEdit } from "./record.ts";

/** New content for a file. */
export interface Rewritten {
  readonly pieces: Piece[];
  readonly before: Values;
  readonly after: Values;
  /** The time to give the new file, when it is an old state that comes back. */
  readonly mtimeMs?: number;
}

export interface FileTask {
  readonly how: Transfer | "trash" | "purge";
  readonly from: string;
  /** Not used for `trash` and `purge`. */
  readonly to: string;
  readonly item?: number;
  /** The `mtime` of the item's row: it follows the file's if it was in step, or is "always". */
  readonly stamp?: number | "always";
  readonly pruneBelow?: string;
  rewrite?(source: Source): Rewritten | undefined;
}

/** A change in the terms of rows and files. Plans and undo both come down to this. */
export interface Job {
  readonly label: string;
  readonly rows: readonly RowEdit[];
  readonly files: readonly FileTask[];
  readonly notes: readonly NoteEdit[];
}

export interface Stores {
  readonly rows: Rows;
  readonly notes: Notes;
  readonly tagOptions: TagOptions;
}

/** Names for all that a job touches. Jobs that share one cannot be prepared side by side. */
export function touched({ rows, files }: Job): string[] {
  return [
    ...rows.map(({ entity, id }) => `${entity} ${id}`),
    ...files.flatMap(({ from, to }) => [fold(from), fold(to)]),
  ];
}

/** Throws if a row that the change is about is gone. */
export function toJob({ label, steps, notes = [] }: CoreChange, stores: Stores): Job {
  const files = steps.flatMap((step) => fileTask(step, stores.tagOptions) ?? []);
  const relative = files
    .flatMap(({ from, to }) => [from, to])
    .find((file) => !path.isAbsolute(file));
  if (relative !== undefined) throw new Error(`"${relative}" is not an absolute path`);
  return {
    label,
    rows: rowEdits(steps, stores.rows),
    files,
    notes: notes.map(({ value, ...note }) => ({
      ...note,
      before: stores.notes.get(note.topic, note.key),
      after: value,
    })),
  };
}

function fileTask(step: Step, options: TagOptions): FileTask | undefined {
  if (step.kind === "add" || step.kind === "set" || step.kind === "remove") return undefined;
  if (step.kind === "delete")
    return { how: step.purge ? "purge" : "trash", from: step.path, to: step.path };
  const { item, tags } = step;
  const rewrite = (file: string, update?: TagUpdate): FileTask["rewrite"] =>
    update && ((source) => retag(source, file, update, options));
  if (step.kind === "tags") {
    const stamp = step.isComplete ? "always" : item?.mtime;
    return {
      how: "move",
      from: step.path,
      to: step.path,
      item: item?.id,
      stamp,
      rewrite: rewrite(step.path, tags),
    };
  }
  const { kind: how, from, to, pruneBelow } = step;
  // A copy that the track's row does not follow has no bearing on its time.
  const stamp = how === "move" || item?.path === to ? item?.mtime : undefined;
  return { how, from, to, pruneBelow, item: item?.id, stamp, rewrite: rewrite(from, tags) };
}

function rowEdits(steps: readonly Step[], rows: Rows): RowEdit[] {
  type RowStep = Extract<Step, { model: unknown }>;
  const merged = new Map<string, RowStep>();
  for (const step of steps) {
    if (!("model" in step)) continue;
    const key = `${step.model.entity} ${step.model.id}`;
    const earlier = merged.get(key);
    if (step.kind !== "set" || !earlier) merged.set(key, step);
    else if (earlier.kind === "set")
      merged.set(key, { ...earlier, values: { ...earlier.values, ...step.values } });
    else merged.set(key, { ...earlier, model: withValues(earlier.model, step.values) });
  }
  return [...merged.values()].map((step): RowEdit => {
    const { entity, id } = step.model;
    if (!(id > 0)) throw new Error(`the ${entity} has no id`);
    if (step.kind === "add") {
      const values = difference(entity === "item" ? BLANK_ITEM : BLANK_ALBUM, step.model);
      return { entity, id, before: null, after: rows.encode(entity, values) };
    }
    if (step.kind === "set" && "id" in step.values) throw new Error("an id cannot be changed");
    const after = step.kind === "set" ? rows.encode(entity, step.values) : null;
    const before = rows.read(entity, id, after ?? undefined);
    if (!before) throw new Error("it is no longer in the library");
    return { entity, id, before, after };
  });
}
