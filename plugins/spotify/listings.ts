// `beet spotify QUERY` and `beet spotify playlists`.
import { count, oneLine, oneOf, UserError } from "chard";
import { openInBrowser } from "./browser.ts";
import { trackIdOf, urlOf } from "./links.ts";
import type { Asked } from "./options.ts";
import type { Parts } from "./parts.ts";
import { MODES } from "./settings.ts";
import { isReadable, ownerOf } from "./shelf.ts";

const OWN_OPTIONS = ["mode", "force", "show-failures", "env-file"];

export async function links(parts: Parts, { args, options }: Asked): Promise<void> {
  const { host, settings, finder } = parts;
  const [foreign] =
    Object.entries(options).find(([name, value]) => value && !OWN_OPTIONS.includes(name)) ?? [];
  if (foreign) throw new UserError(`beet spotify QUERY has no option --${foreign}`);
  const mode = MODES.find((it) => it === (options.mode ?? settings.mode));
  if (!mode) throw new UserError(`--mode is "${options.mode}"; expected ${oneOf(MODES)}`);
  // Searching for a whole library by mistake would spend the quota.
  if (args.length === 0)
    throw new UserError('beet spotify needs a command or a query; "" matches every track');
  const items = host.library.stream("item", args);
  if (items.length === 0) throw new UserError("no tracks match the query");

  host.ui.info(`Processing ${count(items.length, "track")}...`);
  const [ids, failures]: [string[], string[]] = [[], []];
  for (const item of items) {
    const { title, artist, album, isrc, length } = item;
    const id = trackIdOf(item) ?? (await finder.search({ title, artist, album, isrc, length }))?.id;
    if (!id) failures.push(host.library.format(item));
    else if (mode === "list") host.ui.print(urlOf(id));
    else ids.push(id);
  }
  if (options.force ?? options["show-failures"] ?? settings.show_failures)
    for (const name of failures) host.ui.info(`Not found: ${name}`);
  else if (failures.length > 0)
    host.ui.info(`Not found: ${count(failures.length, "track")}; -f lists them.`);
  if (ids.length > 0) await openInBrowser(host, `spotify:trackset:Playlist:${ids.join()}`);
}

export async function playlists({ host, shelf }: Parts, { options }: Asked): Promise<void> {
  const rows = (await shelf.playlists()).map((it) => ({
    id: it.id,
    name: it.name,
    owner: ownerOf(it),
    tracks: it.items?.total,
    public: it.public,
    readable: isReadable(it),
    editable: it.isOwn,
    url: urlOf(it.id, "playlist"),
  }));
  if (options.json) return host.ui.print(JSON.stringify(rows, undefined, 2));
  host.ui.printAll(
    rows.map(({ id, name, owner, tracks, readable, editable }) => {
      const notes = [
        tracks !== undefined && count(tracks, "track"),
        !editable && `by ${owner}`,
        !readable && "not readable",
      ].filter(Boolean);
      return oneLine(`${id}  ${name}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`);
    }),
  );
}
