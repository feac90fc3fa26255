import type { Plugin } from "chard";

const TYPES = { int: "integer", float: "real", bool: "boolean", date: "date" } as const;

export default {
  name: "types",
  setup(host) {
    const declared = host.config(({ table, choice }) =>
      table(choice(["int", "float", "bool", "date"])),
    );
    for (const [field, type] of declared) host.fieldType(field.toLowerCase(), TYPES[type]);
  },
} satisfies Plugin;
