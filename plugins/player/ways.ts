// The ways to get at a track's sound, in the order in which they are tried.
import { type Host, stat, UserError } from "chard";
import { publicAddresses, webAddress } from "./addresses.ts";
import type { Input } from "./decoder.ts";
import { fence, relay } from "./gates.ts";
import { SILENCE_SECONDS } from "./request.ts";
import { identify, type Track } from "./tracks.ts";

/** What it starts ends with `signal`. `from` is in seconds. */
export type Way = (from: number, signal: AbortSignal) => Promise<Input>;

/** Formats that name no other address, as HLS, DASH and concat do. */
const SELF_CONTAINED = "aac,ac3,aiff,ape,asf,flac,flv,matroska,mov,mp3,mpegts,ogg,wav,wv";
/** A jump in an MP3 is only near the mark, so a resumed stream decodes up to this much again. */
const EXACT_SECONDS = 120;
/** By default ffmpeg listens to five seconds of a station before it gives any. */
const SHORT_ANALYSIS = ["-analyzeduration", "500000"];

function local(host: Host, track: Track, file: string): Way {
  return async () => {
    const { origin, key } = identify(track.shown);
    // It may have been moved since it was queued.
    const name = stat(file) || origin !== "item" ? file : host.library.item(Number(key))?.path;
    if (!name || !stat(name)) throw new UserError("its file is missing");
    if (stat(name)?.size === 0) throw new UserError("its file is empty");
    return Promise.resolve({ options: ["-protocol_whitelist", "file"], name, jumps: true });
  };
}

export function waysTo(host: Host, track: Track): Way[] {
  if (track.file !== undefined) return [local(host, track, track.file)];
  const { origin, key: address, isStranger } = identify(track.shown);

  async function fetched(
    url: string,
    headers: Readonly<Record<string, string>>,
    ...[from, signal]: Parameters<Way>
  ): Promise<Input> {
    const { href, hostname } = webAddress(url, isStranger);
    const options = ["-rw_timeout", String(SILENCE_SECONDS * 1e6), ...SHORT_ANALYSIS];
    const jumps = from > EXACT_SECONDS;
    if (isStranger) {
      await publicAddresses(hostname);
      options.push("-protocol_whitelist", "http,tcp", "-format_whitelist", SELF_CONTAINED);
      return {
        options: [...options, "-http_proxy", ""],
        name: await relay(href, headers, signal),
        jumps,
      };
    }
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    if (lines.length > 0) options.push("-headers", lines.join(""));
    options.push("-protocol_whitelist", "http,https,tcp,tls,crypto,httpproxy");
    return { options, name: href, jumps };
  }

  async function more(signal: AbortSignal): Promise<{ args: string[]; isAnonymous: boolean }> {
    if (isStranger) await publicAddresses(webAddress(address, true).hostname);
    return { args: isStranger ? await fence(signal) : [], isAnonymous: isStranger };
  }

  const alone: Way = (from, signal) => fetched(address, {}, from, signal);
  const located: Way = async (from, signal) => {
    const ytdlp = await host.borrow("ytdlp", "ytdlp");
    const { url, headers } = await ytdlp.locate(address, signal, await more(signal));
    return fetched(url, headers, from, signal);
  };
  const piped: Way = async (_, signal) => ({
    feeder: await (await host.borrow("ytdlp", "ytdlp")).command(address, await more(signal)),
    options: ["-protocol_whitelist", "pipe", "-format_whitelist", SELF_CONTAINED],
    name: "pipe:0",
    jumps: false,
  });
  if (origin === "radio") return [alone];
  return origin === "page" ? [located, piped, alone] : [alone, located, piped];
}
