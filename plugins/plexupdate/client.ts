// Plex Media Server's API: find a library by its name, and have it scanned.
import { isIPv6 } from "node:net";
import { type HttpClient, httpFault, reason } from "chard";
import { z } from "zod";

export interface Settings {
  readonly host: string;
  readonly port: number;
  readonly token: string | undefined;
  readonly library_name: string;
  readonly secure: boolean;
  readonly ignore_cert_errors: boolean;
}

const SECONDS = 4;
const SECTIONS = z.object({
  MediaContainer: z.object({
    Directory: z
      .array(z.object({ key: z.coerce.string(), title: z.string(), type: z.string().optional() }))
      .default([]),
  }),
});

function address({ host, port, secure }: Settings): URL {
  const text = `${secure ? "https" : "http"}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  if (!/[/@?#]/.test(host) && URL.canParse(text)) return new URL(text);
  throw new Error("plex.host and plex.port make no address; the host is just a name or a number");
}

export async function requestScan(http: HttpClient, settings: Settings): Promise<void> {
  const { origin, host } = address(settings);
  const { library_name: name } = settings;
  const token = settings.token?.trim();
  // Node's own complaint about such a header would quote it.
  if (/[^!-~]/.test(token ?? "")) throw new Error("plex.token has characters that no token has");
  const request = {
    headers: {
      accept: "application/json",
      "x-plex-client-identifier": "chard",
      ...(token && { "x-plex-token": token }),
    },
    signal: AbortSignal.timeout(SECONDS * 1000),
  };
  const fault = (what: string): Error => new Error(`${host}: ${what}`);
  const explain = (error: unknown): never => {
    const status = httpFault(error)?.status;
    if (request.signal.aborted) throw fault(`no answer in ${SECONDS} s`);
    if (status === 401) throw fault(token ? "it refused the token" : "it needs plex.token");
    if (status === 403) throw fault("this token may not scan libraries");
    if (!/cert/i.test(reason(error))) throw error;
    const unsupported = settings.ignore_cert_errors
      ? "ignore_cert_errors is not supported, so "
      : "";
    throw new Error(
      `${reason(error)}; ${unsupported}use the name on its certificate as plex.host, and NODE_EXTRA_CA_CERTS to trust a certificate of your own`,
    );
  };

  const sections = `${origin}/library/sections`;
  const list = (url: string): Promise<z.infer<typeof SECTIONS> | undefined> =>
    http.json(url, (data) => SECTIONS.parse(data), request).catch(explain);
  // Servers have always taken the first address and a GET. Plex's API description gives only the
  // second, and a POST for the scan.
  const reply = (await list(sections)) ?? (await list(`${sections}/all`));
  if (!reply) throw fault("it is no Plex server");
  const all = reply.MediaContainer.Directory;
  const named = all.filter(({ title }) => title === name);
  const section = named.find(({ type }) => type === "artist") ?? named[0];
  if (!section) {
    const titles = all.map(({ title }) => `"${title}"`).join(", ") || "none";
    throw fault(`it has no library "${name}" (plex.library_name); it has ${titles}`);
  }
  const refresh = `${sections}/${encodeURIComponent(section.key)}/refresh`;
  const isTaken = await http.text(refresh, request).then(
    (answer) => answer !== undefined,
    (error: unknown) => httpFault(error)?.status !== 405 && explain(error),
  );
  if (isTaken) return;
  if ((await http.text(refresh, { ...request, method: "POST" }).catch(explain)) === undefined)
    throw fault(`it cannot scan "${name}" (status 404)`);
}
