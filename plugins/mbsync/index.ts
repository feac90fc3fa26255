import type { Album, Edit, Host, Item, Plugin, Values } from "chard";

/** A recording may be on a release twice, so the track's own id, or else its place, decides. */
function valuesFor(item: Item, tracks: readonly Values[]): Values | undefined {
  const same = tracks.filter((track) => track.mb_trackid === item.mb_trackid);
  return (
    tracks.find(
      (track) => item.mb_releasetrackid && track.mb_releasetrackid === item.mb_releasetrackid,
    ) ??
    (same.length === 1
      ? same[0]
      : same.find((track) => track.disc === item.disc && track.track === item.track))
  );
}

async function albumEdit(
  { library, metadata, log }: Host,
  model: Album,
): Promise<Edit | undefined> {
  const found = await metadata.album(model.mb_albumid);
  if (!found) return undefined;
  const tracks = library.tracks(model).flatMap((item) => {
    const values = valuesFor(item, found.tracks);
    if (!values) log.info(`${library.format(item)} is not on its release any more`);
    return values ? [[item.id, values] as const] : [];
  });
  return { model, values: found.values, tracks: new Map(tracks) };
}

export default {
  name: "mbsync",
  setup(host) {
    const { library, changes, metadata, log, ui } = host;
    host.command({
      name: "mbsync",
      describe: "fetch today's metadata for music that has been matched before",
      usage: "[QUERY]",
      options: {
        pretend: { short: "p", describe: "show what would change, and change nothing" },
        move: { short: "m", describe: "move files in the music folder to where they now belong" },
        nomove: { short: "M", negates: "move", describe: "do not move files" },
        nowrite: { short: "W", describe: "do not write tags" },
        format: {
          short: "f",
          value: "FORMAT",
          describe: "name tracks and albums in messages by this template",
        },
      },
      async run({ args, options: { pretend, move, nowrite, format } }) {
        let missed = 0;
        const sync = async (): Promise<void> => {
          const models = [
            ...library.items(args).filter((item) => item.album_id === null),
            ...library.albums(args),
          ];
          const progress = ui.progress("Syncing");
          try {
            for (const [at, model] of models.entries()) {
              progress.update(at, models.length);
              const id = model.entity === "album" ? model.mb_albumid : model.mb_trackid;
              const values = id && model.entity === "item" ? await metadata.track(id) : undefined;
              const edit =
                id && model.entity === "album"
                  ? await albumEdit(host, model)
                  : values && { model, values };
              if (!edit)
                log.info(
                  `skipped ${library.format(model, format)}: ${id ? `no source gave ${id}` : "it has no id"}`,
                );
              if (id && !edit) missed++;
              if (edit)
                await changes.edit([edit], {
                  pretend,
                  show: true,
                  move,
                  write: nowrite ? false : undefined,
                });
            }
          } finally {
            progress.stop();
          }
        };
        await (pretend ? sync() : changes.operation(sync));
        return Number(missed > 0);
      },
    });
  },
} satisfies Plugin;
