// A real transmission-daemon on loopback alone, torrents with a web seed, and a Torznab indexer.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import net from "node:net";
import { setTimeout } from "node:timers/promises";
import { escapeMarkup } from "chard";
import { serve } from "./server.js";

export const PASSWORD = "sësame open";
export const API_KEY = "0f3a77c1e5d94b28";
const PIECE = 16384;

/** Waits for a condition that has to be asked for, and gives its value. */
export async function eventually(condition) {
  for (const start = Date.now(); Date.now() - start < 90_000; await setTimeout(50)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`waited in vain for ${condition}`);
}

async function freePorts(amount) {
  const servers = Array.from({ length: amount }, () => net.createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

const running = [];
afterEach(() => running.splice(0).forEach((child) => child.kill("SIGKILL")));

/** Its download folder is `seeds`. */
export async function startDaemon(box) {
  const [port, peerPort] = await freePorts(2);
  const off = ["dht", "pex", "lpd", "utp", "port-forwarding", "blocklist", "blocklist-updates"];
  const settings = {
    ...Object.fromEntries(off.map((name) => [`${name}-enabled`, false])),
    "bind-address-ipv4": "127.0.0.1",
    "bind-address-ipv6": "::1",
    "peer-port": peerPort,
    "rpc-bind-address": "127.0.0.1",
    "rpc-port": port,
    "rpc-authentication-required": true,
    "rpc-username": "me",
    "rpc-password": PASSWORD,
    "download-dir": box.path("seeds"),
    "download-queue-enabled": false,
  };
  box.write("daemon/settings.json", JSON.stringify(settings));
  const options = { stdio: "ignore", env: { PATH: process.env.PATH, HOME: box.root } };
  const child = spawn("transmission-daemon", ["-f", "-g", box.path("daemon")], options);
  running.push(child);

  const url = `http://127.0.0.1:${port}`;
  const headers = { authorization: `Basic ${Buffer.from(`me:${PASSWORD}`).toString("base64")}` };
  const call = async (method, parameters = {}) => {
    const body = JSON.stringify({ method, arguments: parameters });
    const response = await fetch(`${url}/transmission/rpc`, { method: "POST", headers, body });
    const text = await response.text();
    if (response.status !== 409) return JSON.parse(text).arguments;
    headers["x-transmission-session-id"] = response.headers.get("x-transmission-session-id");
    return call(method, parameters);
  };
  await eventually(() => call("session-get").catch(() => undefined));
  const fields = "name hashString status wanted labels downloadDir percentDone webseeds".split(" ");
  const torrents = async () => (await call("torrent-get", { fields })).torrents;
  const find = async ({ hash }) => (await torrents()).find((it) => it.hashString === hash);
  return { url, peerPort, child, call, torrents, find };
}

function bencode(value) {
  const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  if (typeof value === "number") return join(`i${value}e`);
  if (typeof value === "string" || Buffer.isBuffer(value))
    return join(`${Buffer.byteLength(value)}:`, value);
  if (Array.isArray(value)) return join("l", ...value.map(bencode), "e");
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return join("d", ...entries.flat().map(bencode), "e");
}

const sha1 = (bytes) => createHash("sha1").update(bytes).digest();

/** A torrent with no tracker, and its web seed, which answers only once `gate` has resolved. */
export async function makeTorrent(name, files, gate) {
  const seed = await serve(async ({ url, headers }) => {
    await gate;
    const bytes = files[decodeURIComponent(url.pathname).slice(name.length + 2)];
    const [, from, to] = /(\d+)-(\d+)/.exec(headers.range).map(Number);
    const range = { "content-range": `bytes ${from}-${to}/${bytes.length}` };
    return { status: 206, headers: range, body: bytes.subarray(from, to + 1) };
  });
  const all = Buffer.concat(Object.values(files));
  const pieces = Array.from({ length: Math.ceil(all.length / PIECE) }, (_, at) =>
    sha1(all.subarray(at * PIECE, (at + 1) * PIECE)),
  );
  const info = {
    name,
    "piece length": PIECE,
    pieces: Buffer.concat(pieces),
    files: Object.entries(files).map(([file, { length }]) => ({ length, path: file.split("/") })),
  };
  const hash = sha1(bencode(info)).toString("hex");
  const metainfo = bencode({ info, "url-list": [`${seed.url}/`] });
  const magnet = `magnet:?xt=urn:btih:${hash}&ws=${encodeURIComponent(`${seed.url}/`)}`;
  return { name, hash, info: bencode(info), metainfo, seed, magnet, all };
}

const HANDSHAKE = 68;
const [UNCHOKE, BITFIELD, REQUEST, BLOCK, EXTENDED] = [1, 5, 6, 7, 20];

function callAsPeer({ peerPort }, hash) {
  const socket = net.connect(peerPort, "127.0.0.1").on("error", () => undefined);
  const send = (kind, ...parts) => {
    const message = Buffer.concat([Buffer.from([0, 0, 0, 0, kind]), ...parts]);
    message.writeUInt32BE(message.length - 4);
    socket.write(message);
  };
  socket.write("\x13BitTorrent protocol\0\0\0\0\0\x10\0\0");
  socket.write(Buffer.concat([Buffer.from(hash, "hex"), Buffer.from("-XX0000-stand-in-000")]));
  return { socket, send, closed: new Promise((resolve) => socket.on("close", resolve)) };
}

/** A peer that calls the daemon and has every piece of a torrent of 8, 16, 24, ... pieces (BEP 3). */
export function givePieces(daemon, { hash, all }) {
  const { socket, send, closed } = callAsPeer(daemon, hash);
  send(BITFIELD, Buffer.alloc(all.length / PIECE / 8, 0xff));
  send(UNCHOKE);
  let [heard, at] = [Buffer.alloc(0), HANDSHAKE];
  socket.on("data", (data) => {
    heard = Buffer.concat([heard, data]);
    while (at + 4 <= heard.length && at + 4 + heard.readUInt32BE(at) <= heard.length) {
      const message = heard.subarray(at + 4, (at += 4 + heard.readUInt32BE(at)));
      if (message[0] !== REQUEST) continue;
      const start = message.readUInt32BE(1) * PIECE + message.readUInt32BE(5);
      send(BLOCK, message.subarray(1, 9), all.subarray(start, start + message.readUInt32BE(9)));
    }
  });
  return closed;
}

/** A peer that calls the daemon and gives it a magnet's list of files (BEP 9). It has nothing else. */
export function giveMetadata(daemon, { hash, info }) {
  const { socket, send, closed } = callAsPeer(daemon, hash);
  const extend = (extension, ...parts) => send(EXTENDED, Buffer.from([extension]), ...parts);
  let heard = "";
  socket.on("data", (data) => {
    heard += data.toString("latin1");
    const theirs = /11:ut_metadatai(\d+)e/.exec(heard)?.[1];
    if (theirs && !socket.writableEnded) {
      extend(0, bencode({ m: { ut_metadata: 1 }, metadata_size: info.length }));
      extend(Number(theirs), bencode({ msg_type: 1, piece: 0, total_size: info.length }), info);
      socket.end();
    }
  });
  return closed;
}

/** Each release is `{ title, seeders, category }` with the `metainfo` or `redirect` of its link. */
export async function serveIndexer(releases, { hasMusic = true, max = 50 } = {}) {
  const xml = (text) => ({ body: `<?xml version="1.0" encoding="UTF-8"?>\n${text}` });
  const error = (code, text) => xml(`<error code="${code}" description="${escapeMarkup(text)}"/>`);
  const item = (release) => {
    const at = releases.indexOf(release);
    const link = escapeMarkup(`${server.url}/dl/${at}?apikey=${API_KEY}&passkey=hush`);
    const attributes = { size: 1000, category: 3000, seeders: 5, ...release };
    return `<item><title>${escapeMarkup(release.title)}</title><guid>${link}</guid>
      <enclosure url="${link}" length="1000" type="application/x-bittorrent"/>
      ${["size", "category", "seeders"].map((name) => `<torznab:attr name="${name}" value="${attributes[name]}"/>`).join("")}
      </item>`;
  };
  const server = await serve(({ url, method }) => {
    const {
      t,
      apikey,
      cat,
      limit = max,
      extended,
      ...terms
    } = Object.fromEntries(url.searchParams);
    if (method !== "GET" || !/^\/(api|dl\/\d+)$/.test(url.pathname)) return undefined;
    if (t === "caps")
      return xml(`<caps><limits max="${max}" default="${max}"/><searching>
        <search available="yes" supportedParams="q"/>
        <audio-search available="${hasMusic ? "yes" : "no"}" supportedParams="q,artist,album"/>
        </searching><categories><category id="2000" name="Movies"/><category id="3000" name="Audio">
        <subcat id="3010" name="MP3"/><subcat id="3020" name="Video"/><subcat id="3040" name="Lossless"/>
        </category></categories></caps>`);
    if (apikey !== API_KEY) return error(100, `Incorrect user credentials: ${apikey}`);
    if (url.pathname !== "/api") {
      const { metainfo, redirect } = releases[url.pathname.slice(4)];
      if (redirect) return { status: 302, headers: { location: redirect }, body: "" };
      return metainfo
        ? { body: metainfo }
        : { ...error(500, `No such item for ${apikey}`), status: 500 };
    }
    if (!t) return error(200, "Missing parameter");
    if (t === "music" && !hasMusic) return error(203, "Function not available");
    const known = { search: ["q"], music: ["q", "artist", "album"] }[t];
    if (!known) return error(202, "No such function");
    const isSound =
      Object.keys(terms).every((name) => known.includes(name)) &&
      /^\d+(,\d+)*$/.test(cat ?? "0") &&
      /^[01]$/.test(extended ?? "0") &&
      /^\d+$/.test(limit);
    if (!isSound) return error(201, "Incorrect parameter");
    const words = Object.values(terms).join(" ").toLowerCase().match(/\w+/g) ?? [];
    const found = releases
      .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
      .filter(({ category = 3000 }) => !cat || cat.split(",").includes(String(category)))
      .slice(0, Math.min(limit, max));
    return xml(`<rss version="2.0" xmlns:torznab="http://torznab.com/schemas/2015/feed">
      <channel>${found.map(item).join("")}</channel></rss>`);
  });
  return server;
}
