import { formatBytes, formatSeconds } from "../../ui/units.ts";
import { COMMON, declare } from "../declare.ts";

export const stats = declare({
  name: "stats",
  describe: "count the tracks, their length and their size",
  usage: "[QUERY]",
  options: {
    exact: { short: "e", describe: "measure the files rather than estimate their size" },
    json: COMMON.json,
  },
  run({ library, terminal }, { args, options: { exact, json } }) {
    const [tracks, seconds = 0, bytes = 0, artists, albums, albumArtists] = library
      .aggregate(library.parse(args), [
        "count(*)",
        "total(length)",
        exact ? "total(chard_filesize(path))" : "total(CAST(length * bitrate / 8 AS INTEGER))",
        "count(DISTINCT artist)",
        "count(DISTINCT album_id)",
        "count(DISTINCT albumartist)",
      ])
      .map(Number);
    if (json)
      return terminal.print(
        JSON.stringify({ tracks, seconds, bytes, artists, albums, album_artists: albumArtists }),
      );
    terminal.printAll([
      `Tracks: ${tracks}`,
      `Total time: ${formatSeconds(seconds)}${exact ? ` (${seconds.toFixed(2)} seconds)` : ""}`,
      "",
      exact
        ? `Total size: ${formatBytes(bytes)} (${bytes} bytes)`
        : `Approximate total size: ${formatBytes(bytes)}`,
      `Artists: ${artists}`,
      `Albums: ${albums}`,
      `Album artists: ${albumArtists}`,
    ]);
  },
});
