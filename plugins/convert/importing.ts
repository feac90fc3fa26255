import { type Host, type ImportTask, UserError, withValues } from "chard";
import { Conversion } from "./conversion.ts";
import { exportTracks } from "./export.ts";
import type { Settings } from "./settings.ts";

/** `auto`. A track that cannot be encoded is named, and imported as it is. Gives the originals of the others. */
export async function encodeForImport(
  host: Host,
  settings: Settings,
  task: ImportTask,
): Promise<string[]> {
  const conversion = new Conversion(host, settings);
  if (!task.items.some((item) => conversion.encodes(item))) return [];
  conversion.requireReadable();
  conversion.encoder.program();
  const results = await host.each(task.items, { threads: settings.threads }, async (item) => {
    if (!conversion.encodes(item)) return item;
    const known = host.library.item(item.id);
    // By the track's own path, so that a plugin which guards the library's file can refuse.
    if (known) await host.tags.forCopy(known, known.path);
    // The file's own tags. The importer writes over them what it would have written to the original.
    const source = task.standIns.get(item.path) ?? item.path;
    const original = await host.tags.read(source);
    const fields = await host.tags.forCopy(original, "");
    const update = { fields, pictures: host.tags.pictures(source) };
    const file = await conversion.encode(source, update, settings.delete_originals || item.id > 0);
    const converted = withValues(item, await host.tags.audio(file));
    task.standIns.set(item.path, file);
    conversion.announce(`encoded ${item.path}`);
    return converted;
  });
  const encoded = task.items.filter((item, at) => (results[at] ?? item) !== item);
  task.items = task.items.map((item, at) => results[at] ?? item);
  return encoded.map((item) => item.path);
}

/** `auto_keep`. */
export async function exportImported(
  host: Host,
  settings: Settings,
  task: ImportTask,
): Promise<void> {
  if (!settings.dest) throw new UserError("auto_keep needs convert.dest");
  const conversion = new Conversion(host, { ...settings, pretend: false });
  conversion.requireEncoder(task.items);
  await exportTracks(
    conversion,
    task.items.map(({ id }) => id),
    settings.dest,
  );
}
