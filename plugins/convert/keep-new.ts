// `convert -k`: the converted file takes the track's place, and the original goes to `dest`.
import path from "node:path";
import { type Change, describe, type Item, joinWords, lstat, withValues } from "chard";
import type { Conversion } from "./conversion.ts";
import { BACKUP, type Exported, exported } from "./export.ts";

/** Gives the tracks whose originals are now at `dest`. */
export async function keepNew(
  conversion: Conversion,
  ids: readonly number[],
  dest: string,
): Promise<Exported[]> {
  const { host, options, encoder } = conversion;
  const { pretend, threads } = options;
  const library = await host.layout();
  const backups = await host.layout({ directory: dest, formats: options.paths });
  const owners = new Map<string, number>();
  for (const { path: file } of host.library.pick("item", ["path"], "id+"))
    owners.set(file, (owners.get(file) ?? 0) + 1);
  const done = new Map<number, Exported>();
  const note = (item: Item, to: string, isNew: boolean): undefined =>
    void done.set(item.id, exported(item, to, isNew));
  const byBackup = new Map<string, number>();

  async function plan(item: Item): Promise<Change | undefined> {
    const from = item.path;
    const encodes = conversion.encodes(item);
    const wanted = backups.track(item);
    if (!encodes && lstat(wanted)) return note(item, wanted, false);
    if (encodes && (owners.get(from) ?? 0) > 1)
      throw new Error(`${from} belongs to more than one track`);
    const [to = wanted] = backups.free([{ from: "", to: wanted }]);
    const renamed = path.join(path.dirname(from), path.parse(from).name + encoder.extension);
    const [place = renamed] = encodes ? library.free([{ from, to: renamed }]) : [];
    byBackup.set(to, item.id);
    if (pretend) {
      host.ui.print(joinWords([encodes ? "mv" : "cp", from, to]));
      if (encodes) host.ui.print(joinWords(encoder.commandLine(to, place)));
      return note(item, to, true);
    }
    if (!encodes) return { label: describe(item), steps: [{ kind: "copy", from, to }] };

    // By the track's own path, so that a plugin which guards the file can refuse.
    const fields = await host.tags.forCopy(item, from);
    const pictures = await conversion.pictures(item, host.tags.pictures(from));
    const file = await conversion.encode(from, { fields, pictures });
    const values = { ...(await host.tags.audio(file)), path: place };
    return {
      label: describe(item),
      steps: [
        { kind: "move", from, to },
        {
          kind: "create",
          path: place,
          content: { file },
          heirOf: from,
          item: withValues(item, values),
        },
        { kind: "set", model: item, values },
      ],
      remember: { [BACKUP + to]: "" },
    };
  }

  async function made({ steps: [step] }: Change): Promise<void> {
    const to = step && "to" in step ? step.to : "";
    const item = host.library.item(byBackup.get(to) ?? 0);
    if (!item) return;
    note(item, to, true);
    conversion.announce(step?.kind === "move" ? `encoded ${item.path}` : `copied ${to}`);
    await host.emit("after_convert", { item, dest: to, keepnew: true });
  }

  const items = host.library.streamByIds("item", ids);
  await host.changes.each(items, { label: "Converting", threads, pretend, onMade: made }, plan);
  return ids.flatMap((id) => done.get(id) ?? []);
}
