import type { Invocation, Plugin } from "chard";
import type { Song } from "./follow.ts";
import { label } from "./label.ts";
import { OPTIONS, WAYS } from "./options.ts";
import type { Parts } from "./parts.ts";
import { trackIds } from "./query.ts";
import { Shelf } from "./shelf.ts";
import type { SyncedPair } from "./site.ts";

type Asked = Invocation<typeof OPTIONS>;

export default {
  name: "playlist",
  setup(host) {
    const shelf = new Shelf(host);
    let loading: Promise<Parts> | undefined;
    const parts = (): Promise<Parts> =>
      (loading ??= import("./parts.ts").then(({ makeParts }) => makeParts(shelf)));

    host.provide("playlists", {
      all: async () => (await parts()).store.all(),
      get: async (id) => (await parts()).store.get(id),
      create: async (values) => (await parts()).store.create(values),
      update: async (id, values) => (await parts()).store.update(id, values),
      remove: async (id) => (await parts()).store.remove(id),
      open: async (source) => (await parts()).sources.open(source),
      match: async (entries) => (await parts()).sources.match(entries),
      label,
      render: async (...args) => (await import("./formats.ts")).render(...args),
      table: async (entries, more) => (await import("./table.ts")).writeTable(entries, more),
    });
    const reports = (): Promise<typeof import("./sync-report.ts")> => import("./sync-report.ts");
    const pairs = async (site: string): Promise<SyncedPair[]> =>
      (await reports()).syncedPairs((await parts()).tables, site);
    host.provide("playlistSync", {
      run: async (pair, options = {}) =>
        (await import("./sync.ts")).sync(await parts(), pair, options),
      pairs,
      showStatus: async (site, options) =>
        (await reports()).showStatus(host, await pairs(site), options?.json),
      writeUnmatched: async (site, file) =>
        (await reports()).writeUnmatched(await pairs(site), file),
    });

    host.queryTerm("playlist", (pattern, { isRemote }) => trackIds(shelf, pattern, isRemote));
    let removed = new Map<number, Song>();
    host.on("item_removed", ({ item: { id, artist, album, title, mb_trackid } }) => {
      removed.set(id, { artist, album, title, mb_trackid });
    });
    host.on("items_relocated", async (event) => {
      const songs = removed;
      removed = new Map();
      await (await import("./follow.ts")).follow(shelf, event, songs);
    });
    host.on("pluginload", () =>
      host.service("web")?.mount({
        prefix: "/playlists",
        routes: async (app, { readers }) =>
          (await import("./routes.ts")).addRoutes(app, host, (...query) =>
            readers.pick("item", ...query),
          ),
      }),
    );

    const verb = (name: keyof typeof import("./commands.ts")) => async (asked: Asked) =>
      (await import("./commands.ts"))[name](await parts(), asked);
    host.command({
      name: "playlist",
      describe: "list, edit, convert and generate playlists",
      words: WAYS,
      options: OPTIONS,
      verbs: {
        list: { describe: "list the playlists", options: ["json"], run: verb("list") },
        show: {
          usage: "SOURCE",
          describe: "list the entries of a playlist, a file or a site's playlist",
          options: ["format", "missing", "json"],
          run: verb("show"),
        },
        create: {
          usage: "NAME [QUERY]",
          describe: "make a playlist, empty or of a query's tracks",
          options: ["comment", "replace", "pretend"],
          run: verb("create"),
        },
        add: {
          usage: "NAME QUERY",
          describe: "add tracks",
          options: ["at", "again", "pretend"],
          run: verb("add"),
        },
        remove: {
          usage: "NAME [QUERY]",
          describe: "take out some entries, or else remove the whole playlist",
          options: ["at", "missing", "pretend"],
          run: verb("remove"),
        },
        rename: {
          usage: "NAME NEW",
          describe: "give a playlist another name",
          run: verb("rename"),
        },
        update: {
          usage: "[NAME...]",
          describe: "look in the library again for the entries that it lacked",
          options: ["pretend"],
          run: verb("update"),
        },
        import: {
          usage: "FILE...",
          describe: "make playlists of M3U, PLS, XSPF, JSON, CSV or text files",
          options: ["name", "replace", "pretend"],
          run: verb("importLists"),
        },
        export: {
          usage: "SOURCE [FILE]",
          describe: "write a playlist in another format",
          options: ["output", "format", "relative"],
          run: verb("exportList"),
        },
        generate: {
          usage: `${WAYS.join("|")} [QUERY]`,
          describe: "choose tracks like an artist's, of genres, by a query, or by chance",
          options: [
            "count",
            "minutes",
            "prefer",
            "per-artist",
            "seed",
            "name",
            "replace",
            "output",
            "format",
            "relative",
          ],
          run: async (asked) =>
            (await import("./generate.ts")).generateCommand(await parts(), asked),
        },
        apply: {
          usage: "[IN.json] CHANGES.json [OUT.json]",
          describe: "apply Playlistify's changes to a file, or to the library's playlists",
          options: ["pretend"],
          run: async (asked) => (await import("./apply.ts")).apply(await parts(), asked),
        },
        pairs: {
          describe: "list the pairs that have been synced to a site",
          run: async () => (await import("./pairs.ts")).list(await parts()),
        },
        forget: {
          usage: "PAIR...",
          describe: "forget a synced pair, and leave its tracks where they are",
          options: ["pretend"],
          run: async (asked) => (await import("./pairs.ts")).forget(await parts(), asked),
        },
      },
    });
  },
} satisfies Plugin;
