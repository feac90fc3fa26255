import * as yaml from "yaml";
import { UserError } from "../errors.ts";
import { type ConfigNode, fromData, type Scalar } from "./tree.ts";

/** Counts every use of an alias, so that a few lines cannot expand to gigabytes. */
const MAX_VALUES = 100_000;
const MAX_DEPTH = 100;

/** YAML 1.1 as beets reads it: `y`, `n`, `4:30` and dates are text. */
function beetsTags(tags: yaml.Tags): yaml.Tags {
  return tags.flatMap((tag): yaml.Tags => {
    if (typeof tag === "string" || tag.collection || !tag.test) return [tag];
    if (tag.format === "TIME" || tag.tag.endsWith(":timestamp")) return [];
    if (!tag.tag.endsWith(":bool")) return [tag];
    return [{ ...tag, test: tag.test.test("yes") ? /^(yes|true|on)$/i : /^(no|false|off)$/i }];
  });
}

export function parseYaml(text: string, file: string): ConfigNode {
  const lineCounter = new yaml.LineCounter();
  const document = yaml.parseDocument(text, {
    version: "1.1",
    customTags: beetsTags,
    uniqueKeys: false,
    // Pretty errors quote the line, which may hold a password.
    prettyErrors: false,
    lineCounter,
  });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const fault = (offset: number | undefined, message: string): UserError =>
    new UserError(`${file}:${lineAt(offset)}: ${message}`);

  // beets lets a value start with %, as in `default: %upper{$artist}/$title`.
  const error = document.errors.find(
    ({ code, pos }) => code !== "BAD_SCALAR_START" || text[pos[0]] !== "%",
  );
  if (error) throw fault(error.pos[0], `invalid YAML: ${error.message.split(/: |\n/)[0]}`);

  let values = 0;
  function convert(node: unknown, offset: number | undefined, depth: number): ConfigNode {
    if (++values > MAX_VALUES || depth > MAX_DEPTH) {
      throw fault(offset, `past the limit of ${MAX_VALUES} values or ${MAX_DEPTH} levels`);
    }
    const origin = { file, line: lineAt(offset) };
    if (yaml.isAlias(node)) {
      const target = node.resolve(document);
      if (!target) throw fault(offset, "a value that starts with * needs quotes, or an anchor");
      return convert(target, offset, depth + 1);
    }
    if (yaml.isSeq(node)) {
      const start = (item: unknown): number | undefined =>
        yaml.isNode(item) ? item.range?.[0] : offset;
      const items = node.items.map((item) => convert(item, start(item), depth + 1));
      return { ...origin, kind: "list", items };
    }
    if (yaml.isMap(node)) {
      const entries = new Map<string, ConfigNode>();
      for (const { key, value } of node.items) {
        if (!yaml.isScalar(key)) throw fault(offset, "a key that starts with [ or { needs quotes");
        const converted = convert(value, key.range?.[0], depth + 1);
        if (key.source !== "<<") entries.set(key.source ?? "", converted);
        else
          for (const [name, inherited] of mergedEntries(converted)) {
            if (!entries.has(name)) entries.set(name, inherited);
          }
      }
      return { ...origin, kind: "map", entries };
    }
    if (!yaml.isScalar(node) || node.value === null) return { ...fromData(null, file), ...origin };
    const typed = node.source ?? "";
    const isPlain = typeof node.value === "boolean" || Number.isFinite(node.value);
    return {
      ...origin,
      kind: "scalar",
      value: isPlain ? (node.value as Scalar) : typed,
      text: typed,
    };
  }
  return convert(document.contents, 0, 0);
}

function mergedEntries(node: ConfigNode): [string, ConfigNode][] {
  if (node.kind === "list") return node.items.flatMap(mergedEntries);
  return node.kind === "map" ? [...node.entries] : [];
}
