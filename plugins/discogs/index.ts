import type { Plugin } from "chard";
import { authorization, settings } from "./settings.ts";
import type { Discogs } from "./source.ts";

export default {
  name: "discogs",
  setup(host) {
    const config = host.config(settings);
    const credentials = authorization(config);
    const http = host.http({
      // Discogs allows 60 requests a minute, and 25 to those it does not know.
      perSecond: config.ratelimit ?? (credentials ? 1 : 25 / 60),
      cacheSeconds: 6 * 3600,
      headers: {
        accept: "application/vnd.discogs.v2.discogs+json",
        ...(credentials && { authorization: credentials }),
      },
    });
    let loading: Promise<Discogs> | undefined;
    const source = (): Promise<Discogs> =>
      (loading ??= import("./source.ts").then(({ Discogs }) => new Discogs(host, http, config)));

    host.metadataSource({
      name: "Discogs",
      async searchAlbums(search, signal) {
        const discogs = await source();
        return discogs.maySearch() ? discogs.searchAlbums(search, signal) : undefined;
      },
      async searchTracks(search, signal) {
        const discogs = await source();
        return discogs.maySearch() ? discogs.searchTracks(search, signal) : undefined;
      },
      albumsById: async (id, signal) => (await source()).albumsById(id, signal),
      tracksById: async (id, signal) => (await source()).tracksById(id, signal),
    });
  },
} satisfies Plugin;
