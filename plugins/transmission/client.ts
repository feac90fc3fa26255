// Transmission's RPC, in the form that 3.00 and every 4.x understand.
import { type HttpClient, httpFault, reason, UserError } from "chard";
import { z } from "zod";
import { outage } from "./contract.ts";
import type { Source } from "./links.ts";
import { takeLogin } from "./mapping.ts";
import type { Settings } from "./settings.ts";

const SESSION = "x-transmission-session-id";
const REFUSALS: Readonly<Record<number, string>> = {
  401: "it refused the login; check transmission.user and transmission.password",
  403: "it does not let this machine in; check its rpc-whitelist, or restart it after failed logins",
  421: "it does not answer to this host name; check its rpc-host-whitelist",
};

const REPLY = z.object({ result: z.string(), arguments: z.unknown().optional() });
const NAMED = z.object({ hashString: z.string().min(1) });
const PLACED = NAMED.extend({ downloadDir: z.string() });
const ADDED = z.union([
  z.object({ "torrent-added": NAMED }).transform((it) => it["torrent-added"]),
  z.object({ "torrent-duplicate": NAMED }).transform((it) => it["torrent-duplicate"]),
]);
const TORRENT = PLACED.extend({
  status: z.number(),
  error: z.number(),
  errorString: z.string(),
  labels: z.array(z.string()).default([]),
  leftUntilDone: z.number(),
  metadataPercentComplete: z.number(),
  files: z.array(z.object({ name: z.string(), length: z.number(), bytesCompleted: z.number() })),
  wanted: z.array(z.coerce.boolean()),
});
export type Torrent = z.infer<typeof TORRENT>;

export const STATUS = { stopped: 0, waitsToSeed: 5, seeding: 6 };
/** The other errors are a tracker's, and peers may be found without it. */
export const LOCAL_ERROR = 3;

export class Daemon {
  private readonly url: URL;
  private readonly headers: Record<string, string>;

  constructor(
    private readonly http: HttpClient,
    { url, user, password }: Settings,
  ) {
    this.url = new URL(url);
    this.url.pathname = this.url.pathname
      .replace(/^\/$/, "/transmission")
      .replace(/(\/rpc|\/web)?\/?$/, "/rpc");
    this.headers = takeLogin(this.url, user, password);
  }

  async folder(signal: AbortSignal): Promise<string> {
    const shape = z.object({ "download-dir": z.string() });
    return (await this.call("session-get", {}, shape, signal))["download-dir"];
  }

  /** Every torrent that it has. */
  async places(): Promise<z.infer<typeof PLACED>[]> {
    const fields = Object.keys(PLACED.shape);
    const shape = z.object({ torrents: z.array(PLACED) });
    return (await this.call("torrent-get", { fields }, shape)).torrents;
  }

  async torrent(hash: string, signal?: AbortSignal): Promise<Torrent> {
    const request = { ids: [hash], fields: Object.keys(TORRENT.shape) };
    const shape = z.object({ torrents: z.array(TORRENT) });
    const [torrent] = (await this.call("torrent-get", request, shape, signal)).torrents;
    if (torrent) return torrent;
    throw new UserError("the torrent has been removed from Transmission");
  }

  /** Gives the hash. A torrent that is there already stays as it is. */
  async add(source: Source, folder: string): Promise<string> {
    // A magnet has to run to learn its files. Any other waits until they have been chosen.
    const what =
      "magnet" in source
        ? { filename: source.magnet, paused: false }
        : { metainfo: source.metainfo.toString("base64"), paused: true };
    return (await this.call("torrent-add", { ...what, "download-dir": folder }, ADDED)).hashString;
  }

  async act(verb: "start" | "stop" | "set" | "remove", hash: string, more = {}): Promise<void> {
    await this.call(`torrent-${verb}`, { ...more, ids: [hash] }, z.unknown());
  }

  private async call<T>(
    method: string,
    parameters: object,
    shape: z.ZodType<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const reply = await this.post({ method, arguments: parameters }, signal);
    if (reply.result !== "success") {
      // Of a damaged torrent, version 4 says no more than "unrecognized info".
      const what = method === "torrent-add" ? "the torrent" : "the request";
      throw new UserError(`Transmission refused ${what}: ${reply.result.slice(0, 200)}`);
    }
    const parsed = shape.safeParse(reply.arguments);
    if (parsed.success) return parsed.data;
    throw this.fault("its reply makes no sense");
  }

  private async post(json: object, signal?: AbortSignal): Promise<z.infer<typeof REPLY>> {
    for (let attempt = 1; ; attempt++) {
      let reply;
      try {
        const request = { json, signal, headers: { ...this.headers } };
        reply = await this.http.json(this.url.href, (data) => REPLY.parse(data), request);
      } catch (error) {
        signal?.throwIfAborted();
        const { status = 0, headers } = httpFault(error) ?? {};
        const session = headers?.[SESSION];
        if (status === 409 && session && attempt < 3) {
          this.headers[SESSION] = session;
          continue;
        }
        throw this.fault(REFUSALS[status] ?? reason(error).replace(`${this.url.host}: `, ""));
      }
      if (reply) return reply;
      throw this.fault("there is no RPC at this address; check transmission.url");
    }
  }

  private fault(what: string): UserError {
    return outage(`Transmission at ${this.url.host}: ${what}`);
  }
}
