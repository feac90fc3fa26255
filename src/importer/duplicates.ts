import { type Item, type Model, storedValue } from "../fields/model.ts";
import { fieldName } from "../fields/table.ts";
import { sameValue } from "../fields/types.ts";
import { count } from "../system/log.ts";
import { formatBytes } from "../ui/units.ts";
import { mostCommon } from "../match/likely.ts";
import type { Session, Task } from "./session.ts";
import { nameOf } from "./settle.ts";

export type DuplicateAction = "skip" | "keep" | "remove" | "merge";

/** Finds what the library already has under a task's name. */
export class Duplicates {
  /** Tasks that were let through and are not in the library yet, by name. */
  private readonly underWay = new Map<string, Promise<void>>();

  constructor(private readonly session: Session) {}

  /** Waits for an earlier task of the same name to land, so that it is seen. */
  async find(task: Task): Promise<Model[]> {
    const { library, options } = this.session;
    const subject = task.album ?? task.items[0];
    if (!subject) return [];
    const keys = options.duplicate_keys[subject.entity].map(fieldName);
    const values = keys.map((name) => storedValue(subject, name));
    // Files without tags are not duplicates of each other.
    if (
      keys.every(
        (name, at) =>
          !values[at] || sameValue(values[at], library.catalog.type(subject.entity, name).empty),
      )
    )
      return [];

    const name = JSON.stringify([subject.entity, values]);
    await this.underWay.get(name);
    const earlier = task.onSettled;
    const landed = new Promise<void>((resolve) => {
      task.onSettled = () => {
        if (this.underWay.get(name) === landed) this.underWay.delete(name);
        resolve();
      };
    });
    earlier?.();
    this.underWay.set(name, landed);

    const families =
      subject.entity === "album" ? (["aunique"] as const) : (["sunique", "tunique"] as const);
    const own = new Set(task.items.map(({ id }) => id));
    return families
      .flatMap((family) => library.namesakes.groups(family, keys).like(subject))
      .flatMap(({ entity, id }) => library[entity](id) ?? [])
      .filter((model) => this.tracksOf(model).some(({ id }) => !own.has(id)));
  }

  tracksOf(model: Model): Item[] {
    return model.entity === "album" ? this.session.library.tracks(model) : [model];
  }

  /** Undefined when the user would have been asked, and there is no one to answer. */
  async decide(task: Task, found: readonly Model[]): Promise<DuplicateAction | undefined> {
    const { options, terminal, library } = this.session;
    if (options.duplicate_action !== "ask") return options.duplicate_action;
    if (options.quiet) return "skip";
    terminal.info(
      `"${found[0] ? library.format(found[0]) : ""}" from ${nameOf(task)} is already in the library.`,
    );
    for (const [age, items] of [
      ...found.map((model) => ["Old", this.tracksOf(model)] as const),
      ["New", task.items] as const,
    ]) {
      terminal.info(`  ${age}: ${summarize(items)}`);
      if (options.duplicate_verbose_prompt)
        for (const item of items) terminal.info(`    ${library.format(item)}`);
    }
    if (options.bell) terminal.bell();
    const choices = { s: "skip new", k: "keep all", r: "remove old", m: "merge all" };
    const answer = await terminal.choose("What now?", choices, "s");
    return answer && ({ s: "skip", k: "keep", r: "remove", m: "merge" } as const)[answer];
  }
}

function summarize(items: readonly Item[]): string {
  const sum = (of: (item: Item) => number): number =>
    items.reduce((total, item) => total + of(item), 0);
  const seconds = Math.round(sum(({ length }) => length));
  return [
    count(items.length, "track"),
    mostCommon(items.map(({ format }) => format))[0],
    `${Math.round(sum(({ bitrate }) => bitrate) / items.length / 1000)}kbps`,
    `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`,
    formatBytes(sum(({ length, bitrate }) => (length * bitrate) / 8)),
  ].join(", ");
}
