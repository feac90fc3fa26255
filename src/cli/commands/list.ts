import { type Model, valuesOf } from "../../fields/model.ts";
import { fieldsUsed, Formatter } from "../../library/formatter.ts";
import type { LibraryFile } from "../../library/library.ts";
import { isTrackNumberOnAlbum } from "../../query/sql.ts";
import { COMMON, declare, jsonLines } from "../declare.ts";

function* map<T, R>(values: Iterable<T>, convert: (value: T) => R): Generator<R> {
  for (const value of values) yield convert(value);
}

function asJson(library: LibraryFile, model: Model): unknown {
  const flexible = Object.keys({ ...library.formatter.albumOf(model)?.flex, ...model.flex });
  const others = [...(model.entity === "album" ? ["path"] : []), ...flexible];
  return {
    ...valuesOf(model, library.fields(model)),
    ...Object.fromEntries(others.map((name) => [name, library.value(model, name)])),
  };
}

export const list = declare({
  name: "list",
  aliases: ["ls"],
  describe: "query the library",
  usage: "[QUERY]",
  options: {
    album: COMMON.album,
    path: { short: "p", describe: "print paths" },
    format: COMMON.format,
    json: { describe: "print every field, as JSON" },
  },
  run({ library, terminal, settings }, { args, options }) {
    const entity = options.album ? "album" : "item";
    const query = library.parse(args);
    for (const { field = "", prefix, pattern } of query.groups.flat()) {
      if (!prefix && pattern.includes("..") && isTrackNumberOnAlbum(field, entity)) {
        terminal.warn(
          `${field} belongs to tracks, so with -a it is matched as text and not as a range`,
        );
      }
    }
    if (options.json)
      return terminal.printAll(
        jsonLines(map(library.select(entity, query), (it) => asJson(library, it))),
      );
    const format = options.path ? "$path" : (options.format ?? settings[`format_${entity}`]);
    const fields = fieldsUsed(format, entity, library);
    const render = new Formatter(library, fields !== undefined).template(format);
    terminal.printAll(map(library.select(entity, query, fields), render));
  },
});
