import path from "node:path";
import { UserError } from "../../errors.ts";
import type { Invocation } from "../../host/command.ts";
import type { ImportOptions } from "../../importer/session.ts";
import { exists } from "../../system/files.ts";
import { expandHome } from "../../system/places.ts";
import { COMMON, declare } from "../declare.ts";

const OPTIONS = {
  copy: { short: "c", describe: "copy the files into the music folder (the default)" },
  nocopy: { short: "C", negates: "copy", describe: "leave the files where they are" },
  move: { short: "m", describe: "move the files into the music folder" },
  nomove: { short: "M", negates: "move", describe: "do not move them, whatever the config says" },
  write: COMMON.write,
  nowrite: COMMON.nowrite,
  autotag: { short: "a", describe: "look the music up and correct its tags (the default)" },
  noautotag: { short: "A", negates: "autotag", describe: "import the music as it is" },
  resume: { short: "p", describe: "go on with an interrupted import" },
  noresume: { short: "P", negates: "resume", describe: "start an interrupted import over" },
  quiet: { short: "q", describe: "never ask" },
  log: { short: "l", value: "FILE", describe: "note what is skipped in this file" },
  singletons: { short: "s", describe: "import single tracks rather than albums" },
  library: { short: "L", describe: "reimport what a query finds in the library" },
  incremental: { short: "i", describe: "pass over folders that were imported before" },
  noincremental: { short: "I", negates: "incremental", describe: "do not pass over them" },
  "incremental-skip-later": { short: "R", describe: "offer skipped folders again next time" },
  "noincremental-skip-later": {
    short: "r",
    negates: "incremental-skip-later",
    describe: "pass over skipped folders too",
  },
  flat: { describe: "take a whole tree as one album" },
  "group-albums": { short: "g", describe: "split a folder into albums by their tags" },
  pretend: { describe: "only list the files that would be imported" },
  set: { value: "FIELD=VALUE", repeat: true, describe: "set a field on all that is imported" },
} as const;

function assignment(text: string): [string, string] {
  const [, field, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (field?.trim() && value !== undefined) return [field.trim(), value];
  throw new UserError(`--set ${text}: expected FIELD=VALUE, as in --set mood=calm`);
}

function withFlags(
  config: ImportOptions,
  flags: Invocation<typeof OPTIONS>["options"],
): ImportOptions {
  const sameNames = Object.entries(flags)
    .map(([name, value]) => [name.replaceAll("-", "_"), value] as const)
    .filter(([name]) => name in config);
  return {
    ...config,
    // -c asks for a copy, whatever other way the config has chosen.
    ...(flags.copy && { move: false, link: false, hardlink: false }),
    ...Object.fromEntries(sameNames),
    resume: flags.resume === undefined ? config.resume : flags.resume ? "yes" : "no",
    log: flags.log ? path.resolve(expandHome(flags.log)) : config.log,
    set_fields: new Map([...config.set_fields, ...(flags.set ?? []).map(assignment)]),
  };
}

export const importCommand = declare({
  name: "import",
  aliases: ["imp", "im"],
  describe: "add music to the library",
  usage: "PATH... | -L [QUERY]",
  options: OPTIONS,
  async run(app, { args, options: flags }) {
    const options = withFlags(app.settings.import, flags);
    const paths = flags.library
      ? []
      : [...new Set(args.map((file) => path.resolve(expandHome(file))))];
    if (!flags.library && (paths.length === 0 || args.includes("")))
      throw new UserError("name a folder, a file or an archive to import");
    const missing = paths.find((file) => !exists(file));
    if (missing) throw new UserError(`${missing} does not exist`);
    if (options.autotag && !options.pretend) {
      throw new UserError(
        "no metadata source is enabled; `beet import -A` imports music with the tags that it has",
      );
    }

    const [{ runImport }, desk] = await Promise.all([
      import("../../importer/pipeline.ts"),
      app.changes(),
    ]);
    const { library, terminal, extraTags, bus: events, importStages: pluginStages } = app;
    const parts = {
      options,
      library,
      terminal,
      extraTags,
      events,
      pluginStages,
      writer: desk.writer,
      destinations: desk.destinations(),
    };
    const tally = await desk.unlessPretending(options.pretend, () =>
      runImport(parts, flags.library ? { query: args } : { paths }),
    );
    return Number(tally.failed > 0);
  },
});
