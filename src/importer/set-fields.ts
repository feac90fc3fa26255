import { type Model, withListsInStep, storedValue, withValues } from "../fields/model.ts";
import { FIELDS, fieldName, isTracksOnly } from "../fields/table.ts";
import { Formatter } from "../library/formatter.ts";
import { fieldsIn, parseTemplate } from "../template/parse.ts";
import type { ImporterParts, Task } from "./session.ts";

/** Throws for an assignment that no track could take, so that the import does not even start. */
export function checkSetFields({ options, library }: ImporterParts): void {
  for (const [name, template] of options.set_fields) {
    const nodes = parseTemplate(template);
    const isFixedText = nodes.every(({ kind }) => kind === "text");
    library.catalog.parse("item", fieldName(name), isFixedText ? (nodes[0]?.source ?? "") : "");
  }
}

/** Applies `--set` and `set_fields`, each in turn, to a task's album and tracks. */
export function setFields({ options, library }: ImporterParts, task: Task): void {
  for (const [typed, template] of options.set_fields) {
    const name = fieldName(typed);
    const formatter = new Formatter(library);
    const set = <M extends Model>(model: M): M => {
      const value = library.catalog.parse(
        model.entity,
        name,
        formatter.template(template, "value")(model),
      );
      return withValues(
        model,
        withListsInStep((list) => storedValue(model, list), { [name]: value }),
      );
    };
    // `--set sort=$title` differs from track to track, so the album can have no such value.
    const used = fieldsIn(template).map(fieldName);
    const isPerTrack = isTracksOnly(name) || used.some(isTracksOnly);
    const items = task.items.map(set);
    const [first] = items;
    if (task.album && !isPerTrack) task.album = set(task.album);
    else if (task.album && first && FIELDS.album.has(name))
      task.album = withValues(task.album, { [name]: storedValue(first, name) ?? null });
    task.items = items;
  }
}
