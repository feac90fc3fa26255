import type { Plugin } from "chard";

export default {
  name: "edit",
  setup(host) {
    const config = host.config(({ section, words }) =>
      section({
        itemfields: words(["track", "title", "artist", "album"]),
        albumfields: words(["album", "albumartist"]),
        ignore_fields: words(["id", "path"]),
      }),
    );

    for (const [key, label, needsCandidate] of [
      ["d", "edit", false],
      ["c", "edit candidate", true],
    ] as const) {
      host.promptChoice({
        key,
        label,
        needsCandidate,
        async run({ items, isAlbum }, proposed) {
          const { editImport } = await import("./session.ts");
          const fields = [...config.itemfields, ...(isAlbum ? config.albumfields : [])];
          return editImport(
            host,
            (needsCandidate && proposed) || items,
            fields,
            config.ignore_fields,
          );
        },
      });
    }

    host.command({
      name: "edit",
      describe: "change fields in your text editor",
      usage: "[QUERY]",
      options: {
        album: { short: "a", describe: "match albums instead of tracks" },
        field: { short: "f", value: "FIELD", repeat: true, describe: "edit this field too" },
        all: { describe: "edit every field" },
        pretend: { short: "p", describe: "show what would change, and change nothing" },
      },
      async run({ args, options: { album = false, field = [], all = false, pretend = false } }) {
        const { editLibrary } = await import("./session.ts");
        const fields = all
          ? undefined
          : [...(album ? config.albumfields : config.itemfields), ...field];
        const edit = (): Promise<void> =>
          editLibrary(host, { query: args, album, fields, fixed: config.ignore_fields, pretend });
        await (pretend ? edit() : host.changes.operation(edit));
      },
    });
  },
} satisfies Plugin;
