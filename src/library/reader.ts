import { BLANK_ALBUM, BLANK_ITEM, type Model } from "../fields/model.ts";
import { FIELDS } from "../fields/table.ts";
import type { TableScope } from "./scope.ts";
import { decoder, sqlToText } from "./values.ts";

/** What to select, and how to make a model of the row that comes back. */
export interface RowReader {
  readonly columns: string;
  read(row: readonly unknown[]): Model;
}

/** Without `fields`, whole models are read. With them, a model holds nothing else. */
export function rowReader(
  scope: TableScope,
  directory: string,
  fields?: readonly string[],
): RowReader {
  const { entity } = scope;
  const fixed = [...FIELDS[entity]]
    .filter(([name]) => !fields || fields.includes(name))
    .map(([name, type], at) => ({ name, at, decode: decoder(type, directory) }));
  const flexible = fields?.filter((name) => !FIELDS[entity].has(name));
  const columns = [
    ...fixed.map(({ name }) => scope.stored(name)),
    ...(flexible?.map((name) => scope.flex(name)) ?? [scope.allFlex()]),
  ];
  const whole = entity === "item" ? BLANK_ITEM : BLANK_ALBUM;
  const blank = fields
    ? { entity, flex: whole.flex, ...Object.fromEntries(fixed.map(({ name }) => [name, null])) }
    : whole;

  function flex(row: readonly unknown[]): unknown {
    if (!flexible) return JSON.parse(sqlToText(row[fixed.length]));
    const values = flexible.map((name, at) => [name, row[fixed.length + at]] as const);
    const present = values.filter(([, value]) => value !== null);
    return Object.fromEntries(present.map(([name, value]) => [name, sqlToText(value)]));
  }

  return {
    columns: columns.join(", ") || "1",
    read(row) {
      const model: Record<string, unknown> = { ...blank };
      for (const { name, at, decode } of fixed) model[name] = decode(row[at]);
      if (flexible?.length !== 0) model.flex = flex(row);
      return model as unknown as Model;
    },
  };
}
