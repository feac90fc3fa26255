import {
  BLANK_ITEM,
  chunks,
  globMatcher,
  type Host,
  type Item,
  type Library,
  type Model,
  reason,
  resolvePath,
  stat,
  TAGGED_FIELDS,
  type Value,
} from "chard";
import type { Selection, Sheet } from "./index.ts";

/** These describe the audio, so a 0 in them is a value. */
const AUDIO =
  /^(format|length|bitrate(_mode)?|samplerate|bitdepth|channels|encoder_(info|settings))$/;
/** Other names for the first value of a list. */
const SINGULARS = ["arranger", "composer", "genre", "lyricist"] as const;
const DERIVED = { item: ["filesize", "singleton"], album: ["albumtotal", "path"] };
/** Rows that are loaded at a time, which keeps memory flat. */
const BATCH = 200;

/** Gives the names to show, in the order in which they were asked for, and otherwise by name. */
function chooser(typed: readonly string[] = []): (all: () => string[]) => string[] {
  const keys = typed
    .flatMap((it) => it.split(","))
    .map((it) => it.trim())
    .filter(Boolean);
  if (keys.length === 0) return (all) => all().sort();
  const globs = keys.map((key) => (key.includes("*") ? globMatcher([key]) : undefined));
  if (!globs.some(Boolean)) return () => keys;
  return (all) => {
    const names = all().sort();
    return keys.flatMap((key, at) => (globs[at] ? names.filter(globs[at]) : key));
  };
}

function dateOf(item: Item, prefix: "" | "original_"): string | null {
  const [year, ...rest] = [item[`${prefix}year`], item[`${prefix}month`], item[`${prefix}day`]];
  const parts = [
    String(year).padStart(4, "0"),
    ...rest.map((it) => String(it || 1).padStart(2, "0")),
  ];
  return year ? parts.join("-") : null;
}

function tagsOf({ library, tags }: Host, item: Item): Map<string, () => Value> {
  const tag = (name: string): Value => {
    const value = (
      Object.hasOwn(item.flex, name) ? item.flex[name] : Reflect.get(item, name)
    ) as Value;
    const isBlank = Array.isArray(value)
      ? value.length === 0
      : value === Reflect.get(BLANK_ITEM, name);
    return isBlank && !AUDIO.test(name) ? null : value;
  };
  const names = library
    .fields(item)
    .filter(
      (name) => TAGGED_FIELDS.includes(name) || AUDIO.test(name) || Object.hasOwn(item.flex, name),
    );
  return new Map<string, () => Value>([
    ...names.map((name) => [name, () => tag(name)] as const),
    ...SINGULARS.map((name) => [name, () => item[`${name}s`][0] ?? null] as const),
    ["art", () => tags.pictures(item.path).length > 0],
    ["date", () => dateOf(item, "")],
    ["original_date", () => dateOf(item, "original_")],
  ]);
}

async function* ofFiles(
  host: Host,
  args: readonly string[],
  selection: Selection,
): AsyncGenerator<Sheet> {
  const choose = chooser(selection["include-keys"]);
  const named = args.filter((arg) => stat(resolvePath(arg))?.isFile());
  const query = args.filter((arg) => !named.includes(arg));
  function* files(): Generator<string> {
    yield* named.map((it) => resolvePath(it));
    if (named.length > 0 && query.length === 0) return;
    for (const { path } of host.library.stream("item", query)) yield path;
  }
  for (const file of files()) {
    host.signal.throwIfAborted();
    try {
      const model = await host.tags.read(file);
      const tags = tagsOf(host, model);
      const value = (name: string): Value =>
        name === "path" ? file : (tags.get(name)?.() ?? null);
      yield { model, values: new Map(choose(() => [...tags.keys()]).map((it) => [it, value(it)])) };
    } catch (error) {
      host.fail(file, reason(error).replace(`cannot read ${file}: `, ""));
    }
  }
}

/** Gives a field as a template shows it. */
function fieldReader(library: Library): (model: Model, name: string) => string {
  const templates = new Map<string, string>();
  return (model, name) => {
    let template = templates.get(name);
    if (template === undefined)
      templates.set(name, (template = /^\w+$/.test(name) ? `$${name}` : ""));
    const text = template && library.format(model, template);
    return text === template ? String(library.value(model, name) ?? "") : text;
  };
}

async function* ofRows(
  { library }: Host,
  query: readonly string[],
  selection: Selection,
): AsyncGenerator<Sheet> {
  const choose = chooser(selection["include-keys"]);
  const text = fieldReader(library);
  const entity = selection.album ? "album" : "item";
  let album: Model | undefined;

  function namesOf(model: Model): string[] {
    const own = [...library.fields(model), ...DERIVED[model.entity]];
    if (model.entity === "album" || model.album_id === null) return own;
    if (album?.id !== model.album_id) album = library.album(model.album_id);
    return [...own, "albumtotal", "artpath", ...Object.keys(album?.flex ?? {})];
  }

  for (const ids of chunks(library.ids(entity, query), BATCH)) {
    yield* library.reading(() =>
      library.byIds(entity, ids).map((model) => {
        const values = new Map<string, Value>();
        for (const name of choose(() => namesOf(model))) values.set(name, text(model, name));
        return { model, values };
      }),
    );
  }
}

export function sheets(
  host: Host,
  args: readonly string[],
  selection: Selection,
): AsyncIterable<Sheet> {
  return (selection.library || selection.album ? ofRows : ofFiles)(host, args, selection);
}
