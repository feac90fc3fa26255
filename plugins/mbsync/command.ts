// `beet mbsync`.
import type { Host } from "chard";
import { albumEdit, singletonEdit } from "./edits.ts";

interface Options {
  readonly pretend?: boolean;
  readonly move?: boolean;
  readonly nowrite?: boolean;
  readonly format?: string;
}

/** Gives the exit code. */
export function sync(
  host: Host,
  query: readonly string[],
  { pretend, move, nowrite, format }: Options,
): Promise<number> {
  const { library, changes, log, ui } = host;
  const editing = { pretend, show: true, move, write: nowrite ? false : undefined };

  async function run(): Promise<number> {
    const singletons = library.stream("item", query, (item) => item.album_id === null);
    const models = [...singletons, ...library.albums(query)];
    const progress = ui.progress("Syncing");
    let missed = 0;
    try {
      for (const [at, model] of models.entries()) {
        progress.update(at, models.length);
        const isAlbum = model.entity === "album";
        const id = isAlbum ? model.mb_albumid : model.mb_trackid;
        const edit = id && (await (isAlbum ? albumEdit(host, model) : singletonEdit(host, model)));
        if (typeof edit === "string") {
          log.info(`skipped ${library.format(model, format)}: ${edit || "it has no id"}`);
          if (id) missed++;
        } else missed += (await changes.edit([edit], editing)).failed.length;
      }
    } finally {
      progress.stop();
    }
    return Number(missed > 0);
  }
  return pretend ? run() : changes.operation(run);
}
