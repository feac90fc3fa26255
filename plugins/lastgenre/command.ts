// `beet lastgenre`.
import { type Album, count, type Edit, type Host, type Item, UserError } from "chard";
import { Finder } from "./finder.ts";
import { type Settings, SOURCES } from "./settings.ts";

interface Options {
  readonly albums?: boolean;
  readonly force?: boolean;
  readonly "keep-existing"?: boolean;
  readonly source?: string;
  readonly pretend?: boolean;
}

export function runCommand(
  host: Host,
  settings: Settings,
  query: readonly string[],
  options: Options,
): Promise<number> {
  const { library, changes, log } = host;
  const { albums = true, force = settings.force, pretend = settings.pretend } = options;
  const source = SOURCES.find((it) => it === (options.source?.toLowerCase() ?? settings.source));
  if (!source)
    throw new UserError(`--source is "${options.source}"; expected track, album or artist`);
  const keep_existing = options["keep-existing"] ?? settings.keep_existing;
  const finder = new Finder(host, { ...settings, source, force, keep_existing });
  const noun = albums ? "album" : "track";
  let missed = 0;

  async function edit(model: Item | Album): Promise<Edit | undefined> {
    const items = model.entity === "album" ? library.tracks(model) : [];
    const found = await finder.find(model, items);
    if (!found) return void missed++;
    if (!found.values.genres && (force || model.genres.length === 0))
      log.info(`${library.format(model)}: no genre found`);
    const tracks = new Map(items.map(({ id }, at) => [id, found.tracks[at] ?? {}]));
    return { model, values: found.values, tracks };
  }

  async function run(): Promise<number> {
    const models = library.stream(albums ? "album" : "item", query);
    const { applied, failed } = await changes.each(
      models,
      { label: "Fetching genres", threads: 4, pretend, show: true, move: false, inherit: false },
      edit,
    );
    if (missed > 0) log.warn(`${count(missed, noun)} could not be looked up`);
    if (!pretend) log.info(`new genres for ${applied} of ${count(models.length, noun)}`);
    return Number(failed + missed > 0);
  }
  return pretend ? run() : changes.operation(run);
}
