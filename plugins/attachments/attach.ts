// `attach` and `attach-import`.
import path from "node:path";
import {
  type Change,
  describe,
  type Host,
  type Item,
  lstat,
  type Model,
  resolvePath,
  stat,
  type Step,
  UserError,
} from "chard";
import { type Attachment, attachmentsOf, storing } from "./attachment.ts";
import { discoverer } from "./discover.ts";
import { sentence } from "./follow.ts";
import { everyAttachment } from "./list.ts";
import { Filing, type Rules, typeOf } from "./rules.ts";

const SHOWN = 5;

const folderOf = (track: Pick<Item, "path">): string => path.dirname(track.path);

const firstOf = (tracks: readonly Item[]): Item | undefined =>
  tracks.toSorted((a, b) => a.id - b.id)[0];

interface AttachFlags {
  readonly type?: string;
  readonly track?: boolean;
  readonly copy?: boolean;
  readonly pretend?: boolean;
}

/** Without a query, it is the album or the track that the file lies beside. */
function theOne({ library }: Host, file: string, query: readonly string[], isTrack = false): Model {
  const { dir, name } = path.parse(file);
  const words = query.length > 0 ? query : [`path:${dir}`];
  const found = isTrack
    ? library.items(words).filter((it) => query.length > 0 || path.parse(it.path).name === name)
    : library.albums(words);
  const [first, ...more] = found;
  const noun = isTrack ? "track" : "album";
  if (!first)
    throw new UserError(
      query.length > 0 ? `no ${noun} matches the query` : `add a query for the ${noun}`,
    );
  if (more.length === 0) return first;
  const names = found.slice(0, SHOWN).map((it) => `${library.format(it)} (id:${it.id})`);
  throw new UserError(
    `a file can go with one ${noun}, and ${found.length} match: ${names.join("; ")}`,
  );
}

export async function attach(
  host: Host,
  rules: Rules,
  [typed, ...query]: readonly string[],
  flags: AttachFlags,
): Promise<void> {
  const { library } = host;
  if (!typed) throw new UserError("name the file to attach");
  const from = resolvePath(typed);
  if (!stat(from)?.isFile()) throw new UserError(`there is no file ${from}`);
  const name = path.basename(from);
  const type = flags.type?.trim() || typeOf(rules, name);
  if (!type) throw new UserError(`attachments.types has no type for ${name}; give one with --type`);
  const holder = theOne(host, from, query, flags.track);
  const track = holder.entity === "item" ? holder : firstOf(library.tracks(holder));
  if (!track) throw new UserError(`${describe(holder)} has no tracks, and so no folder`);

  const old = attachmentsOf(holder, library.directory);
  const known = old.find((it) => it.path === from);
  const attachment = { type, path: from, name: known?.name ?? name };
  const isArt = holder.entity === "album" && holder.artpath === from;
  const layout = await host.layout();
  const wanted = isArt ? from : new Filing(host, rules).place(layout, attachment, holder, track);
  // A file that something else in the library needs stays where it is.
  const isNeeded =
    !known &&
    !isArt &&
    (library.owns(from) || everyAttachment(library).some((it) => it.attachment.path === from));
  const kind = isNeeded || (flags.copy && !known) ? "copy" : "move";
  const [to = wanted] = layout.free(
    [{ from: isNeeded ? "" : from, to: wanted }],
    kind === "move" ? [from] : [],
  );
  const list = [...old.filter((it) => it !== known), { ...attachment, path: to }];
  const steps: Step[] = [
    ...(to === from ? [] : [{ kind, from, to } as const]),
    ...storing(holder, list, library.directory),
  ];
  const { failed } = await host.changes.apply([{ label: describe(holder), steps }], {
    pretend: flags.pretend,
  });
  if (failed.length === 0) host.ui.print(sentence(host, { attachment, holder }));
}

/** The folders that hold no music but this album's. */
function ownFolders(
  tracks: readonly Item[],
  tracksIn: ReadonlyMap<string, number>,
  directory: string,
): string[] {
  const all = tracks.map(folderOf);
  const isOwn = (folder: string): boolean =>
    folder !== directory && tracksIn.get(folder) === all.filter((it) => it === folder).length;
  return [...new Set(all)].filter(isOwn).sort();
}

/** Attaches what lies beside the library's music. A file moves only if `paths` has a rule for it. */
export async function attachImport(
  host: Host,
  rules: Rules,
  query: readonly string[],
  pretend?: boolean,
): Promise<void> {
  const { library } = host;
  const { directory } = library;
  if (rules.types.length === 0)
    throw new UserError("attachments.types is empty, so no file has a type");
  const filing = new Filing(host, rules);
  const discover = discoverer(host, rules);
  const layout = await host.layout();
  const taken = new Set(everyAttachment(library).map(({ attachment }) => attachment.path));
  const tracksIn = new Map<string, number>();
  for (const folder of library.pick("item", ["path"], "id+").map(folderOf))
    tracksIn.set(folder, (tracksIn.get(folder) ?? 0) + 1);
  const sentences = new Map<string, string[]>();

  function stepsFor(
    holder: Model,
    track: Item,
    found: readonly Attachment[],
    said: string[],
  ): Step[] {
    const fresh = found.filter((it) => !taken.has(it.path));
    const moves: Step[] = [];
    const list = [...attachmentsOf(holder, directory), ...fresh].map((attachment) => {
      const from = attachment.path;
      taken.add(from);
      const wanted =
        lstat(from) && !library.owns(from)
          ? filing.byRule(layout, attachment, holder, track)
          : undefined;
      const [to = from] = wanted ? layout.free([{ from, to: wanted }], [from]) : [];
      if (to !== from) moves.push({ kind: "move", from, to });
      return { ...attachment, path: to };
    });
    said.push(...fresh.map((attachment) => sentence(host, { attachment, holder })));
    return [...moves, ...(list.length > 0 ? storing(holder, list, directory) : [])];
  }

  function plan(model: Model): Change | undefined {
    const tracks = model.entity === "item" ? [model] : library.tracks(model);
    const first = firstOf(tracks);
    const folders = model.entity === "item" ? [] : ownFolders(tracks, tracksIn, directory);
    const { ofAlbum, ofTracks } = discover(
      folders,
      tracks.map((it) => it.path),
    );
    const said: string[] = [];
    const steps = [
      ...(first && model.entity === "album" ? stepsFor(model, first, ofAlbum, said) : []),
      ...tracks.flatMap((track) => stepsFor(track, track, ofTracks.get(track.path) ?? [], said)),
    ];
    const label = describe(model);
    if (pretend) host.ui.printAll(said);
    else sentences.set(label, [...(sentences.get(label) ?? []), ...said]);
    return steps.length > 0 ? { label, steps } : undefined;
  }

  const models = [
    ...library.albums(query),
    ...library.stream("item", query, (it) => it.album_id === null),
  ];
  const onMade = ({ label }: Change): void =>
    host.ui.printAll(sentences.get(label)?.splice(0) ?? []);
  await host.changes.each(models, { label: "Attaching", threads: 1, pretend, onMade }, plan);
}
