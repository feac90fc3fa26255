import { COMMON, declare, matching } from "../declare.ts";

export const update = declare({
  name: "update",
  aliases: ["upd", "up"],
  describe: "read in what other programs have done to the files",
  usage: "[QUERY]",
  options: {
    album: COMMON.album,
    move: COMMON.move,
    nomove: COMMON.nomove,
    field: { short: "F", value: "FIELD", repeat: true, describe: "read only this field" },
    "exclude-field": {
      short: "e",
      value: "FIELD",
      repeat: true,
      describe: "leave this field alone",
    },
    format: COMMON.format,
    pretend: COMMON.pretend,
  },
  async run(app, { args, options }) {
    const { library, terminal, extraTags } = app;
    const [desk, { fieldsToRead, rescan }] = await Promise.all([
      app.changes(),
      import("../../changes/rescan.ts"),
    ]);
    const fields = fieldsToRead(extraTags, options.field, options["exclude-field"]);
    await desk.unlessPretending(options.pretend, async () => {
      const tracks = matching(app, args, options.album).flatMap((model) =>
        model.entity === "album" ? library.tracks(model) : [model],
      );
      const progress = terminal.progress("Reading");
      const onTrack = (done: number): void => {
        terminal.signal.throwIfAborted();
        progress.update(done, tracks.length);
      };
      const found = await rescan(library, tracks, { fields, extraTags, onTrack }).finally(() =>
        progress.stop(),
      );
      await desk.submit(
        () => {
          const plan = desk.plan(found.units, { ...desk.handling(options), tags: "read" });
          return {
            changes: [...found.removals, ...plan.changes, ...found.touched],
            failed: [...found.failed, ...plan.failed],
            warnings: [...found.warnings, ...plan.warnings],
          };
        },
        { pretend: options.pretend, format: options.format, isSummed: true },
      );
    });
  },
});
