// The only ways by which ffmpeg and yt-dlp reach an address that a stranger gave. Each is a loopback
// server that looks the name up, checks it and connects itself, and is closed by its signal.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { pipeline } from "node:stream/promises";
import { pinned } from "./addresses.ts";
import { request } from "./request.ts";

async function listen(server: net.Server, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const sockets = new Set<net.Socket>();
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.on("error", () => undefined).on("close", () => sockets.delete(socket));
  });
  signal.addEventListener("abort", () => sockets.forEach((socket) => socket.destroy()));
  await once(server.listen({ port: 0, host: "127.0.0.1", signal }), "listening", { signal });
  return `127.0.0.1:${(server.address() as net.AddressInfo).port}`;
}

const PASSED_ON = /^(content-(type|length|range)|accept-ranges|icy-.*)$/;

/** An address for ffmpeg that serves just this one, so that ffmpeg never sees a redirect. */
export async function relay(
  url: string,
  own: Readonly<Record<string, string>>,
  signal: AbortSignal,
): Promise<string> {
  const path = `/${randomUUID()}`;
  async function answer(asked: http.IncomingMessage, reply: http.ServerResponse): Promise<void> {
    if (asked.url !== path) return void reply.writeHead(404).end();
    const wishes = Object.entries(asked.headers).filter(([name]) => /^(range|icy-.*)$/.test(name));
    const headers = { ...own, ...(Object.fromEntries(wishes) as Record<string, string>) };
    const { response } = await request(url, { isStranger: true, signal, headers });
    const told = Object.entries(response.headers).filter(([name]) => PASSED_ON.test(name));
    await pipeline(response, reply.writeHead(response.statusCode ?? 502, Object.fromEntries(told)));
  }
  const server = http.createServer((asked, reply) => {
    answer(asked, reply).catch(() =>
      reply.headersSent ? reply.destroy() : reply.writeHead(403).end(),
    );
  });
  return `http://${await listen(server, signal)}${path}`;
}

async function take(socket: net.Socket, size: number): Promise<Buffer> {
  for (;;) {
    const bytes = socket.read(size) as Buffer | null;
    if (bytes?.length === size) return bytes;
    if (bytes || socket.readableEnded) throw new Error("the request is cut short");
    await once(socket, "readable");
  }
}

/** By SOCKS 5's type of address (RFC 1928). */
const HOSTS: Readonly<Record<number, (socket: net.Socket) => Promise<string>>> = {
  1: async (socket) => (await take(socket, 4)).join("."),
  3: async (socket) => String(await take(socket, (await take(socket, 1)).readUInt8())),
  4: async (socket) => (await take(socket, 16)).toString("hex").replace(/.{4}(?!$)/g, "$&:"),
};
const verdict = (code: number): Buffer => Buffer.from([5, code, 0, 1, 0, 0, 0, 0, 0, 0]);
const [CONNECT, GRANTED, NOT_ALLOWED] = [1, 0, 2];

async function tunnel(client: net.Socket, signal: AbortSignal): Promise<void> {
  await take(client, (await take(client, 2)).readUInt8(1));
  client.write(Buffer.from([5, 0]));
  const [, command, , type = 0] = await take(client, 4);
  const host = await HOSTS[type]?.(client);
  if (command !== CONNECT || !host) throw new Error("it is no request to connect");
  const port = (await take(client, 2)).readUInt16BE();
  const far = net.connect({ host, port, signal, ...(await pinned(host)) });
  await once(far, "connect");
  client.write(verdict(GRANTED));
  await Promise.allSettled([pipeline(client, far), pipeline(far, client)]);
}

/** Arguments that hold yt-dlp to public addresses. SOCKS is not subject to `no_proxy`. */
export async function fence(signal: AbortSignal): Promise<string[]> {
  const server = net.createServer((client) => {
    tunnel(client, signal).catch(() => client.end(verdict(NOT_ALLOWED)));
  });
  return [
    ...["--proxy", `socks5://${await listen(server, signal)}`],
    // The programs that it would start for other protocols and live streams know no proxy.
    ...["--downloader", "native", "--ffmpeg-location", `/${randomUUID()}`],
    ...["--match-filter", "protocol~=?'^(https?|m3u8(_native)?|http_dash_segments)$'"],
  ];
}
