import type { Plugin } from "chard";
import { isThrottled } from "./faults.ts";
import { settings } from "./settings.ts";
import type { Deezer } from "./source.ts";

export default {
  name: "deezer",
  setup(host) {
    const config = host.config(settings);
    const http = host.http({ perSecond: config.ratelimit, cacheSeconds: 3600, isThrottled });
    const source = async (): Promise<Deezer> =>
      new (await import("./source.ts")).Deezer(host, http, config);

    host.fieldType("deezer_album_id", "integer");
    host.fieldType("deezer_track_id", "integer");
    host.fieldType("deezer_track_rank", "integer");
    host.fieldType("deezer_updated", "date");

    host.metadataSource({
      name: "Deezer",
      async *searchAlbums(search, signal) {
        yield* (await source()).searchAlbums(search, signal);
      },
      async *searchTracks(search, signal) {
        yield* (await source()).searchTracks(search, signal);
      },
      albumsById: async (id, signal) => (await source()).albumsById(id, signal),
      tracksById: async (id, signal) => (await source()).tracksById(id, signal),
    });

    host.command({
      name: "deezerupdate",
      describe: "fetch the present rank of tracks from Deezer",
      usage: "[QUERY]",
      options: {
        pretend: { short: "p", describe: "show what would change, and change nothing" },
      },
      async run({ args, options: { pretend = false } }) {
        const { updateRanks } = await import("./update.ts");
        return updateRanks(host, (await source()).client, args, pretend);
      },
    });
  },
} satisfies Plugin;
