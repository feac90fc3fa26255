// What there is to hear at an address, or by a search.
import { errorCode, type Host, reason, UserError } from "chard";
import { publicAddresses, webAddress } from "./addresses.ts";
import { fence } from "./gates.ts";
import { bodyOf, request } from "./request.ts";
import type { Playable } from "./service.ts";
import { isHls, readStations, stationText } from "./stations.ts";
import { idOf, type Origin } from "./tracks.ts";

const MOST_LIST_BYTES = 2 ** 20;
const PATIENCE_MS = 120_000;

export const isAddress = (text: string): boolean => /^[a-z][\w+.-]*:\/\//i.test(text);

/** For an address that has not been looked at. */
export const streamAt = (url: URL, title: string | undefined, isStranger: boolean): Playable =>
  located("stream", url, title, isStranger);

const located = (
  origin: Origin,
  url: URL,
  title: string | undefined,
  isStranger: boolean,
): Playable => ({
  kind: "track",
  id: idOf(origin, url.href, isStranger),
  // What the address has besides may be a password.
  title: title || url.host + url.pathname.replace(/\/$/, ""),
});

/** Undefined for what is neither sound nor a list of streams. */
async function direct(
  address: URL,
  isStranger: boolean,
  signal: AbortSignal,
): Promise<Playable[] | undefined> {
  const { response, url } = await request(address.href, { isStranger, signal });
  try {
    const { headers, statusCode = 0 } = response;
    const type = headers["content-type"]?.toLowerCase() ?? "";
    if (statusCode >= 400) throw new UserError(`${url.host} answered with status ${statusCode}`);
    if (/mpegurl|scpls/.test(type) || /\.(m3u8?|pls)$/i.test(url.pathname)) {
      const bytes = await bodyOf(response, MOST_LIST_BYTES);
      if (!bytes) throw new UserError("the playlist is over the limit of 1 MiB");
      const text = stationText(bytes);
      if (isHls(text))
        return [located(/^#EXT-X-ENDLIST/m.test(text) ? "url" : "stream", address, "", isStranger)];
      return readStations(text)
        .filter((it) => URL.canParse(it.address, url.href))
        .map((it) => ({ title: it.title, at: new URL(it.address, url) }))
        .filter(({ at }) => /^https?:$/.test(at.protocol))
        .map(({ at, title }) => streamAt(at, title, isStranger));
    }
    const origin = originOf(headers);
    if (origin !== "radio" && !/^(audio|video)\/|^application\/(ogg|octet-stream)/.test(type))
      return undefined;
    const name = headers["icy-name"];
    const title = name && stationText(Buffer.from(String(name), "latin1"));
    return [located(origin, address, title, isStranger)];
  } finally {
    response.destroy();
  }
}

export function originOf(headers: Readonly<Record<string, unknown>>): Origin {
  if (Object.keys(headers).some((name) => name.startsWith("icy-"))) return "radio";
  return headers["content-length"] || headers["accept-ranges"] === "bytes" ? "url" : "stream";
}

async function within<T>(host: Host, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const over = new AbortController();
  const stop = (): void => over.abort(host.signal.reason);
  const timer = setTimeout(() => over.abort(new UserError("it took too long")), PATIENCE_MS);
  host.signal.addEventListener("abort", stop);
  try {
    return await work(over.signal);
  } finally {
    host.signal.removeEventListener("abort", stop);
    clearTimeout(timer);
    over.abort();
  }
}

export class Remote {
  /** By a track's id: the address of its picture. */
  private readonly thumbnails = new Map<string, string>();

  constructor(private readonly host: Host) {}

  async at(address: string, isStranger: boolean): Promise<Playable[]> {
    const url = webAddress(address, isStranger);
    if (isStranger) await publicAddresses(url.hostname);
    return within(this.host, async (signal) => {
      let fault: unknown;
      const found = await direct(url, isStranger, signal).catch((error: unknown) => {
        // Old Shoutcast servers answer "ICY 200 OK", which ffmpeg reads and Node does not.
        if (errorCode(error)?.startsWith("HPE_")) return [located("radio", url, "", isStranger)];
        fault = error;
        return undefined;
      });
      if (found?.length === 0) throw new UserError(`${url.host + url.pathname} lists no streams`);
      if (found) return found;
      const args = isStranger ? await fence(signal) : [];
      return this.listed(url.href, isStranger, signal, args).catch((error: unknown) => {
        throw new UserError(`cannot play ${url.host + url.pathname}: ${reason(fault ?? error)}`);
      });
    });
  }

  /** The best result alone. Where a search goes is the user's choice, and so needs no fence. */
  async search(text: string, isStranger: boolean): Promise<Playable[]> {
    const found = await within(this.host, (signal) => this.listed(text, isStranger, signal));
    return found.slice(0, 1);
  }

  async thumbnail(id: string, isStranger: boolean): Promise<Buffer | undefined> {
    const address = this.thumbnails.get(id);
    if (!address) return undefined;
    return within(this.host, async (signal) => {
      const { response } = await request(address, { isStranger, signal });
      return response.statusCode === 200 ? bodyOf(response, 2 ** 23) : undefined;
    }).catch(() => undefined);
  }

  private async listed(
    input: string,
    isStranger: boolean,
    signal: AbortSignal,
    args?: readonly string[],
  ): Promise<Playable[]> {
    const ytdlp = await this.host.borrow("ytdlp", "ytdlp");
    const media = await ytdlp.list(input, signal, { args, isAnonymous: isStranger });
    if (this.thumbnails.size > 10_000) this.thumbnails.clear();
    return media.map(({ url, title, artist, length, thumbnail, isLive }) => {
      const id = idOf("page", url, isStranger);
      if (thumbnail) this.thumbnails.set(id, thumbnail);
      return { kind: "track", id, title, artist, length: isLive ? undefined : length };
    });
  }
}
