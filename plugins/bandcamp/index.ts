import type { Plugin } from "chard";
import type { Bandcamp } from "./client.ts";
import { describeSettings } from "./settings.ts";

export default {
  name: "bandcamp",
  setup(host) {
    const settings = host.config(describeSettings);
    let client: Promise<Bandcamp> | undefined;
    const connect = (): Promise<Bandcamp> =>
      (client ??= import("./client.ts").then(
        ({ Bandcamp }) => new Bandcamp(host.http({ perSecond: settings.ratelimit }), settings),
      ));

    host.metadataSource({
      // As beetcamp stored it, so that albums tagged with that count as from this source.
      name: "bandcamp",
      async *searchAlbums(search, signal) {
        const { searchAlbums } = await import("./lookup.ts");
        yield* searchAlbums(await connect(), search, signal);
      },
      async *searchTracks(search, signal) {
        const { searchTracks } = await import("./lookup.ts");
        yield* searchTracks(await connect(), search, signal);
      },
      async albumsById(id, signal) {
        const { albumsById } = await import("./lookup.ts");
        return albumsById(await connect(), id, signal);
      },
      async tracksById(id, signal) {
        const { tracksById } = await import("./lookup.ts");
        return tracksById(await connect(), id, signal);
      },
    });

    host.command({
      name: "bandcamp",
      describe: "print a Bandcamp release, or the results of a search, as JSON",
      usage: "URL|FILE|QUERY",
      options: {
        album: { short: "a", describe: "search for albums" },
        track: { short: "t", describe: "search for tracks" },
        label: { short: "l", describe: "search for labels and artists" },
        page: { short: "p", value: "PAGE", describe: "show this page of the results" },
        open: { short: "o", value: "INDEX", describe: "open this result in the browser" },
      },
      async run({ args, options }) {
        const { runCommand } = await import("./command.ts");
        await runCommand(host, await connect(), args.join(" ").trim(), options);
      },
    });
  },
} satisfies Plugin;
