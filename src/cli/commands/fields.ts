import { DERIVED, type Entity, FIELDS } from "../../fields/table.ts";
import { COMMON, declare } from "../declare.ts";

export const fields = declare({
  name: "fields",
  describe: "list the fields that queries and templates can use",
  options: { json: COMMON.json },
  run({ library, terminal }, { options }) {
    const known = (entity: Entity): string[] =>
      [
        ...new Set(
          [FIELDS, DERIVED, library.catalog.computed].flatMap((table) => [...table[entity].keys()]),
        ),
      ].sort();
    const [item, album] = [known("item"), known("album")];
    const [itemFlex, albumFlex] = [library.flexNames("item"), library.flexNames("album")];
    if (options.json)
      return terminal.print(
        JSON.stringify({ item, album, item_flexible: itemFlex, album_flexible: albumFlex }),
      );
    const sections = {
      "Item fields": item,
      "Album fields": album,
      "Item flexible attributes": itemFlex,
      "Album flexible attributes": albumFlex,
    };
    terminal.printAll(
      Object.entries(sections).flatMap(([title, names]) => [
        `${title}:`,
        ...names.map((name) => `  ${name}`),
      ]),
    );
  },
});
