import { count, type Host, type Invocation, type Model, resolvePath, UserError } from "chard";
import { Conversion } from "./conversion.ts";
import { exportArt, exportPlaylist, exportTracks } from "./export.ts";
import type { OPTIONS } from "./flags.ts";
import { keepNew } from "./keep-new.ts";
import type { Settings } from "./settings.ts";

export async function convert(
  host: Host,
  settings: Settings,
  { args, options: flags }: Invocation<typeof OPTIONS>,
): Promise<void> {
  const { library, ui } = host;
  const { album: byAlbum, yes, "keep-new": keepsNew, dest: typed, threads, ...plain } = flags;
  const dest = typed ? resolvePath(typed) : settings.dest;
  if (!dest) throw new UserError("name a folder with -d, or set convert.dest");
  if (threads !== undefined && !/^[1-9]\d{0,3}$/.test(threads))
    throw new UserError(`-t is "${threads}"; expected a whole number above 0`);
  const conversion = new Conversion(host, {
    ...settings,
    ...(plain.link && { hardlink: false }),
    ...plain,
    threads: threads === undefined ? settings.threads : Number(threads),
  });
  const { pretend, playlist, copy_album_art } = conversion.options;
  if (keepsNew) conversion.requireReadable();

  async function run(): Promise<void> {
    const albums = byAlbum ? library.stream("album", args) : [];
    const ids = byAlbum
      ? Array.from(albums, (album) => library.ids("item", [`album_id:${album.id}`])).flat()
      : library.ids("item", args);
    const items = library.streamByIds("item", ids);
    if (!dest || items.length === 0)
      throw new UserError(`no ${byAlbum ? "albums" : "tracks"} match the query`);
    if (!pretend) conversion.requireEncoder(items);
    if (!yes && !pretend) {
      ui.printAll(Array.from<Model, string>(byAlbum ? albums : items, (it) => library.format(it)));
      if (!(await ui.confirm(`Convert ${count(items.length, "track")}?`, true))) return;
    }
    const tracks = await (keepsNew ? keepNew : exportTracks)(conversion, ids, dest);
    if (copy_album_art) await exportArt(conversion, albums, tracks);
    if (playlist) await exportPlaylist(conversion, playlist, dest, tracks);
    if (pretend) return;
    const made = tracks.filter(({ isNew }) => isNew).length;
    const parts = [
      `Done: ${count(made, "track")}`,
      tracks.length > made && `${tracks.length - made} already in ${dest}`,
      items.length > tracks.length && `${items.length - tracks.length} failed`,
    ];
    conversion.announce(`${parts.filter(Boolean).join("; ")}.`);
  }
  return keepsNew && !pretend ? host.changes.operation(run) : run();
}
