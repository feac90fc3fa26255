// A real MPD, and stand-ins for Subsonic, Plex, Emby and Jellyfin that hold to their APIs.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import net from "node:net";
import { until } from "./sandbox.js";
import { serve } from "./server.js";

const endings = [];
afterEach(() => Promise.all(endings.splice(0).map((end) => end())));

/** A TCP server on loopback, which by default says nothing. */
export async function listen(onConnection = () => undefined) {
  const sockets = [];
  const server = net.createServer((socket) => {
    sockets.push(socket.on("error", () => undefined));
    onConnection(socket);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => {
    sockets.forEach((socket) => socket.destroy());
    return new Promise((resolve) => server.close(resolve));
  };
  endings.push(close);
  return { port: server.address().port, close };
}

/** A loopback port that was just given up. */
export async function freePort() {
  const { port, close } = await listen();
  await close();
  return port;
}

/** Serves the sandbox's music folder on a port and a socket. Anyone may read, and no more. */
export async function startMpd(box, password) {
  const [port, socket] = [await freePort(), box.path("mpd.socket")];
  fs.mkdirSync(box.path("music"), { recursive: true });
  const config = `music_directory "${box.path("music")}"
    db_file "${box.path("mpd.db")}"
    bind_to_address "127.0.0.1"
    bind_to_address "${socket}"
    port "${port}"
    zeroconf_enabled "no"
    auto_update "no"
    default_permissions "read"
    password ${JSON.stringify(`${password}@read,add,control,admin`)}
    audio_output {
      type "null"
      name "none"
    }\n`;
  const args = ["--no-daemon", "--stderr", box.write("mpd.conf", config)];
  const child = spawn("mpd", args, { env: box.env, stdio: "ignore" });
  endings.push(() => child.kill("SIGKILL"));
  // The database is saved once the first scan, of the empty folder, is over.
  await until(() => box.exists("mpd.db"));
  const ask = async (command) => {
    const connection = net.connect(socket);
    connection.write(`${command}\n`);
    let reply = "";
    for await (const chunk of connection) if (/^(OK|ACK .*)\n/m.test((reply += chunk))) break;
    return reply;
  };
  const titles = async () => {
    while ((await ask("status")).includes("updating_db"));
    return Array.from((await ask("listallinfo")).matchAll(/^Title: (.*)/gm), (it) => it[1]).sort();
  };
  return { port, socket, titles };
}

async function standIn(answer) {
  const scans = [];
  const server = await serve((request) => answer(request, scans));
  return { ...server, scans, port: Number(new URL(server.url).port) };
}

/** `post` is "yes" for the formPost extension, or else "refused" or "ignored". */
export function subsonic({ password, post = "yes", tokens = true, admin = true, failure }) {
  return standIn(({ url, method, headers, body }, scans) => {
    if (!/^\/sonic\/rest\/startScan(\.view)?$/.test(url.pathname)) return undefined;
    if (method === "POST" && post === "refused") return { status: 405, body: "" };
    const isForm = post === "yes" && /x-www-form-urlencoded/.test(headers["content-type"]);
    const { u, p, t, s, v, c, f } = Object.fromEntries([
      ...url.searchParams,
      ...new URLSearchParams(isForm ? body : ""),
    ]);
    const reply = (more) =>
      f === "json"
        ? { body: { "subsonic-response": { version: "1.16.1", ...more } } }
        : { body: `<subsonic-response status="${more.status}" version="1.16.1"/>` };
    const fail = (code, message) => reply({ status: "failed", error: { code, message } });
    if (!u || !v || !c || !(p || (t && s?.length >= 6))) return fail(10);
    if (p && t) return fail(43);
    if (t && !tokens) return fail(41);
    const given = p?.startsWith("enc:") ? Buffer.from(p.slice(4), "hex").toString() : p;
    const token = createHash("md5").update(`${password}${s}`).digest("hex");
    if (u !== "keeper" || (t ? t !== token : given !== password)) return fail(40);
    if (!admin) return fail(50);
    if (failure) return fail(0, failure);
    scans.push(t ? "token" : "password");
    return reply({ status: "ok", scanStatus: { scanning: true, count: 0 } });
  });
}

/** `refusal` is the status for a scan by GET, on a server that holds to the API description. */
export function plexAnswers(token, refusal) {
  const Directory = [
    { key: "1", type: "movie", title: "Music" },
    { key: "4", type: "artist", title: "Music" },
    { key: "7", type: "artist", title: "Hörspiele" },
  ];
  return ({ url, method, headers }, scans) => {
    if ((headers["x-plex-token"] ?? url.searchParams.get("X-Plex-Token")) !== token)
      return { status: 401, body: "<html><h1>401 Unauthorized</h1></html>" };
    if (url.pathname === `/library/sections${refusal ? "/all" : ""}` && method === "GET")
      return headers.accept === "application/json"
        ? { body: { MediaContainer: { size: 3, Directory } } }
        : { body: '<MediaContainer size="3"/>' };
    const section = Directory.find((it) => url.pathname === `/library/sections/${it.key}/refresh`);
    if (section && refusal && method !== "POST") return { status: refusal, body: "" };
    if (section) scans.push(section.key);
    return section && { body: "" };
  };
}

export const plex = (...args) => standIn(plexAnswers(...args));

/** Each kind reads only the headers that its own documentation recommends. */
export async function emby(kind, { apikey, password, admin = true }) {
  const sessions = new Set();
  const server = await standIn(({ url, method, headers, body }, scans) => {
    const [scheme, header = ""] =
      kind === "emby"
        ? ["Emby ", headers["x-emby-authorization"] ?? headers.authorization]
        : ["MediaBrowser ", headers.authorization];
    const pairs = header.startsWith(scheme) ? [...header.matchAll(/(\w+)="([^"]*)"/g)] : [];
    const fields = Object.fromEntries(pairs.map((it) => it.slice(1)));
    const token = kind === "emby" ? headers["x-emby-token"] : fields.Token;
    const status = (code) => ({ status: code, body: "" });
    if (method !== "POST") return status(405);
    if (url.pathname === "/Users/AuthenticateByName") {
      if (headers["content-type"] !== "application/json") return status(415);
      if (!["Client", "Device", "DeviceId", "Version"].every((it) => fields[it]))
        return status(400);
      const { Username, Pw } = JSON.parse(body);
      if (Username !== "keeper" || Pw !== password) return status(401);
      sessions.add("5e5510a");
      return { body: { User: { Name: Username }, AccessToken: "5e5510a" } };
    }
    if (!["/Library/Refresh", "/Sessions/Logout"].includes(url.pathname)) return undefined;
    if (!token || (token !== apikey && !sessions.has(token))) return status(401);
    if (url.pathname === "/Sessions/Logout") sessions.delete(token);
    else if (token !== apikey && !admin) return status(403);
    else scans.push(token === apikey ? "key" : "login");
    return status(kind === "emby" ? 200 : 204);
  });
  return { ...server, sessions };
}
