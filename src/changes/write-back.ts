import { describe, isEmpty, type Item, valuesOf } from "../fields/model.ts";
import { FIELDS, FIRST_OF } from "../fields/table.ts";
import type { Rows } from "../library/rows.ts";
import { type ExtraTags, TAGGED_FIELDS } from "../tags/fields.ts";
import { containerFields, fileFault, requireContainer } from "../tags/read.ts";
import { Source } from "../tags/source.ts";
import { unwritten } from "../tags/write.ts";
import type { CoreChange, Failure } from "./plan.ts";

/** The fields of a track that the library has a say in. */
function knownFields(rows: Rows, item: Item, extra: ExtraTags): string[] {
  const shape = {
    columns: Object.fromEntries(TAGGED_FIELDS.map((name) => [name, null])),
    flex: {},
  };
  const stored = rows.read("item", item.id, shape)?.columns ?? {};
  // A column that an upgrade added was never read from the file. Its being empty says nothing.
  const isUnread = (name: string): boolean => {
    const value: unknown = Reflect.get(item, name);
    const isBlank = Array.isArray(value) ? value.length === 0 : value === "";
    return (
      isBlank &&
      ((stored[name] ?? null) === null ||
        [...FIRST_OF].some(([single, list]) => list === name && Reflect.get(item, single)))
    );
  };
  return [
    ...TAGGED_FIELDS.filter((name) => FIELDS.item.has(name) && !isUnread(name)),
    ...[...extra.keys()].filter((name) => Object.hasOwn(item.flex, name)),
  ];
}

/** The change that makes a track's tags agree with the library, if they do not. */
export function planWriting(
  rows: Rows,
  item: Item,
  extra: ExtraTags,
  force: boolean,
): CoreChange | Failure | undefined {
  const label = describe(item);
  try {
    const present = Source.using(item.path, (source) =>
      containerFields(requireContainer(source, item.path), extra),
    );
    const wanted = valuesOf(item, knownFields(rows, item, extra));
    const fields = unwritten(wanted, present, extra);
    if (isEmpty(fields) && !force) return undefined;
    // With `force`, plugins are shown every field, so that they can filter them all.
    const tags = { fields: force ? wanted : fields, force };
    return {
      label,
      subject: item,
      steps: [{ kind: "tags", path: item.path, tags, present, item, isComplete: true }],
    };
  } catch (error) {
    return { label, reason: `cannot read ${item.path}: ${fileFault(error)}` };
  }
}
