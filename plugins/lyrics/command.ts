// `beet lyrics`.
import { count, type Edit, type Host, type Item } from "chard";
import { Finder, THREADS } from "./finder.ts";
import { isWanted } from "./mapping.ts";
import type { Settings } from "./settings.ts";

const NEWS = {
  found: "found lyrics",
  instrumental: "instrumental",
  kept: "kept its lyrics, since LRCLIB has less",
  missing: "no lyrics found",
};

export async function runCommand(
  host: Host,
  settings: Settings,
  query: readonly string[],
  pretend = false,
): Promise<number> {
  const { library, changes, log, ui } = host;
  const fetched = new Map<number, string>();

  function* lines(items: Iterable<Item>): Generator<string> {
    for (const { id, lyrics } of items) {
      const text = fetched.get(id) ?? lyrics;
      if (text) yield* text.split(/\r\n?|\n/);
    }
  }

  async function run(): Promise<number> {
    const finder = new Finder(host, settings);
    const items = library.stream("item", query);
    const wanted = library.stream("item", query, (item) => isWanted(item, settings));
    let missed = 0;

    async function edit(model: Item): Promise<Edit | undefined> {
      const { verdict, values } = await finder.find(model);
      if (verdict === "failed") missed++;
      else log.info(`${library.format(model)}: ${NEWS[verdict]}`);
      if (settings.print && typeof values?.lyrics === "string")
        fetched.set(model.id, values.lyrics);
      return values && { model, values };
    }

    const options = { label: "Fetching lyrics", threads: THREADS, pretend, move: false };
    const { failed } = await changes.each(wanted, options, edit);
    const skipped = items.length - wanted.length;
    if (missed > 0) log.warn(`${count(missed, "track")} could not be looked up`);
    if (settings.print) ui.printAll(lines(items));
    else if (skipped > 0) log.info(`${count(skipped, "track")} needed no lyrics`);
    return Number(failed + missed > 0);
  }

  if (!settings.local) return pretend ? run() : changes.operation(run);
  if (settings.print) ui.printAll(lines(library.stream("item", query)));
  return 0;
}
