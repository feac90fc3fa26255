import type { Plugin } from "chard";
import type { Recognizer } from "./recognizer.ts";
import { INSTALL_FPCALC, readSettings } from "./settings.ts";

export default {
  name: "chroma",
  setup(host) {
    const settings = readSettings(host);
    const http = host.http({ perSecond: 3, cacheSeconds: 86_400 });
    host.needsProgram("fpcalc", INSTALL_FPCALC);

    if (settings.auto) {
      let recognizer: Recognizer | undefined;
      // Listening takes longer than a source's lookup may, so it is done before the lookup starts.
      host.on("import_task_start", async ({ task }) => {
        if (!task.isAutotagged) return;
        const { Recognizer } = await import("./recognizer.ts");
        recognizer ??= new Recognizer(host, http, settings);
        task.items = await recognizer.listen(task.items);
      });
      host.metadataSource({
        name: "MusicBrainz",
        searchAlbums: ({ items }, signal) => recognizer?.releases(items, signal),
        searchTracks: ({ item }, signal) => recognizer?.recordings(item, signal),
        identify: (item) => recognizer?.recordingIds(item),
      });
    }

    host.command({
      name: "fingerprint",
      describe: "store the acoustic fingerprints of tracks that have none",
      usage: "[QUERY]",
      options: { pretend: { short: "p", describe: "show what would change, and change nothing" } },
      async run({ args, options: { pretend = false } }) {
        const { fingerprintLibrary } = await import("./fingerprint.ts");
        return fingerprintLibrary(host, args, pretend);
      },
    });

    host.command({
      name: "submit",
      describe: "send tracks' fingerprints to AcoustID",
      usage: "[QUERY]",
      options: { pretend: { short: "p", describe: "list the tracks, and send nothing" } },
      async run({ args, options: { pretend = false } }) {
        const { submitLibrary } = await import("./submit.ts");
        return submitLibrary(host, http, settings, args, pretend);
      },
    });
  },
} satisfies Plugin;
