import os from "node:os";
import path from "node:path";
// cosmiconfig's main entry would also run a .config/config.js that it finds in the working folder.
import { ExplorerSync } from "cosmiconfig/dist/ExplorerSync.js";
import { isUserError, reason, UserError } from "../errors.ts";
import { exists, stat } from "../system/files.ts";
import type { Logger } from "../system/log.ts";
import { configFolders, type Environment } from "../system/places.ts";
import { readTextFile } from "../system/text-file.ts";
import { parsePlainYaml } from "./plain-yaml.ts";
import { schema, type Setting } from "./schema.ts";
import { CORE_SETTINGS, DEFAULTS, type Settings } from "./settings.ts";
import { child, type ConfigNode, fromData, isBlank, merge, place, withKnownNames } from "./tree.ts";

const MAX_MIB = 1;

export interface Sources {
  readonly env: Environment;
  /** Files given with `-c`. */
  readonly overlays?: readonly string[];
  /** Values given by flags, which win over every file. */
  readonly flags?: Readonly<Record<string, unknown>>;
}

/** The user's config.yaml, whether or not it exists yet. */
export function userConfigFile(env: Environment): string {
  const files = configFolders(env, process.platform, env.HOME ?? os.homedir()).map((folder) =>
    path.join(folder, "config.yaml"),
  );
  return files.find(exists) ?? files[0] ?? "config.yaml";
}

/** The layers of configuration, merged. */
export class Config {
  readonly secrets = new Set<string>();
  readonly all: ConfigNode;
  readonly settings: Settings;

  constructor(
    /** The folder of the user's config.yaml, at which relative paths start. */
    readonly folder: string,
    /** The files that were read, lowest layer first. */
    readonly files: readonly string[],
    /** All that the user set, without the defaults. */
    readonly user: ConfigNode,
    /** The files that were given with `-c`. */
    readonly overlays: readonly string[],
    /** Set when the user's files could not be used, and these are only the defaults. */
    readonly fault?: Error,
  ) {
    this.all = merge(DEFAULTS, user);
    this.settings = CORE_SETTINGS(this.all, { name: "", folder, secrets: this.secrets });
  }

  /** Reads and checks one top-level key. */
  read<T>(name: string, setting: Setting<T>): T {
    return setting(child(this.all, name), { name, folder: this.folder, secrets: this.secrets });
  }
}

/** A line's indentation and dashes, then its key where a no-break space follows that. */
const LINE_START = /^([- \xa0]*)(?!:)(?:("[^"\n]*"|'[^'\n]*'|\w\S*):\xa0)?/gm;

/** Text copied from a web page is laid out with no-break spaces, which YAML takes for letters. */
const withPlainSpaces = (text: string): string =>
  text.replace(
    LINE_START,
    (_, indent: string, key?: string) =>
      `${indent.replaceAll("\xa0", " ")}${key ? `${key}: ` : ""}`,
  );

/** It may have its code fence too. No line of YAML can start so. */
const withoutFences = (text: string): string => text.replace(/^```+ *\w*[ \t]*$/gm, "");

function parse(saved: string, file: string): ConfigNode {
  const text = withoutFences(saved.includes("\xa0") ? withPlainSpaces(saved) : saved);
  const plain = parsePlainYaml(text, file);
  if (plain) return plain;
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require("./yaml.ts") as typeof import("./yaml.ts")).parseYaml(text, file);
}

function fileReader(log: Logger): (file: string) => ConfigNode | undefined {
  // The loader reads the bytes itself, since not every editor saves UTF-8.
  const loader = (file: string): { node: ConfigNode } => {
    const { text, guessed } = readTextFile(file, MAX_MIB);
    if (guessed) log.warn(`${file} is not UTF-8, so it was read as ${guessed}; save it as UTF-8`);
    return { node: parse(text, file) };
  };
  const explorer = new ExplorerSync({
    loaders: { default: loader },
    transform: (result) => result,
    searchPlaces: [],
  });
  return (file) => {
    const stats = stat(file);
    // The explorer first reads a file whole for itself, which would empty a pipe.
    if (!stats?.isFile() || stats.size > MAX_MIB * 2 ** 20) return loader(file).node;
    return (explorer.load(file)?.config as { node: ConfigNode } | undefined)?.node;
  };
}

export function loadConfig(sources: Sources, log: Logger): Config {
  const main = userConfigFile(sources.env);
  const folder = path.dirname(main);
  const overlays = (sources.overlays ?? []).map((file) => path.resolve(file));
  const missing = overlays.find((file) => !exists(file));
  if (missing) throw new UserError(`the config file ${missing} does not exist`);

  const files: string[] = [];
  let user = fromData({}, main);
  const roots = [...(exists(main) ? [main] : []), ...overlays];
  const read = fileReader(log);

  function add(file: string): void {
    if (files.includes(file)) return;
    files.push(file);
    const node = readLayer(file, read);
    if (!node) return;
    user = merge(user, node);
    const include = child(node, "include");
    const spot = { name: "include", folder, secrets: new Set<string>() };
    for (const included of schema.list(schema.path())(include, spot)) {
      if (exists(included)) add(included);
      else log.warn(`${place(include ?? node)}: the included file ${included} does not exist`);
    }
  }
  roots.forEach(add);
  return new Config(
    folder,
    files,
    merge(user, fromData(sources.flags ?? {}, "command line")),
    overlays,
  );
}

function readLayer(
  file: string,
  read: (file: string) => ConfigNode | undefined,
): ConfigNode | undefined {
  let node: ConfigNode | undefined;
  try {
    node = read(file);
  } catch (error) {
    throw isUserError(error) ? error : new UserError(`cannot read ${file}: ${reason(error)}`);
  }
  if (isBlank(node)) return undefined;
  if (node?.kind === "map") return withKnownNames(node, DEFAULTS);
  throw new UserError(`${file}:1: expected options in the form "name: value"`);
}
