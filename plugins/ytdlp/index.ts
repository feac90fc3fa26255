import { findProgram, type Plugin } from "chard";
import type { Program } from "./program.ts";
import type { MoreArguments } from "./service.ts";
import { INSTALL, isWebAddress, settings } from "./settings.ts";

/** Spotify's audio is under DRM, and a torrent is another back end's. */
function accepts(url: string): boolean {
  if (!isWebAddress(url)) return false;
  const { hostname, pathname } = new URL(url);
  return !/(^|\.)spotify\.(com|link)$/.test(hostname) && !/\.torrent$/i.test(pathname);
}

export default {
  name: "ytdlp",
  setup(host) {
    const config = host.config(settings);
    host.needsProgram(config.program, INSTALL);
    host.needsProgram("ffmpeg", "install it with your package manager");
    const program = async (more?: MoreArguments): Promise<Program> =>
      new (await import("./program.ts")).Program(host, config, more);

    host.provide("downloader:ytdlp", {
      title: "yt-dlp",
      isRateLimited: false,
      obstacle() {
        if (!findProgram(config.program)) return `${config.program} is not installed; ${INSTALL}`;
        return findProgram("ffmpeg") ? undefined : "yt-dlp needs ffmpeg, which is not installed";
      },
      accepts,
      async expand(url, signal) {
        const { expand } = await import("./wishes.ts");
        return expand((await program()).reader(signal), url);
      },
      async search(wish, text, signal) {
        const { offersAt, offersFor } = await import("./offers.ts");
        const read = (await program()).reader(signal);
        return wish.url && accepts(wish.url)
          ? offersAt(read, config, wish.url, wish.kind)
          : offersFor(read, config, text, wish.kind);
      },
      async fetch(offer, transfer) {
        const { fetchOffer } = await import("./fetch.ts");
        return fetchOffer(host, await program(), offer, transfer);
      },
    });

    host.provide("ytdlp", {
      list: async (input, signal, more) =>
        (await import("./streams.ts")).list(await program(more), input, signal),
      locate: async (url, signal, more) =>
        (await import("./streams.ts")).locate(await program(more), url, signal),
      command: async (url, more) =>
        (await import("./streams.ts")).command(await program(more), url),
      async kill(child) {
        const { killTree } = await import("./process-tree.ts");
        if (child.pid && child.exitCode === null && child.signalCode === null)
          await killTree(host, child.pid);
      },
    });
  },
} satisfies Plugin;
