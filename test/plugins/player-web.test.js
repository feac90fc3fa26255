import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import fc from "fast-check";
import { isPublic, webAddress } from "../../plugins/player/addresses.ts";
import { fence, relay } from "../../plugins/player/gates.ts";
import { readStations, stationText } from "../../plugins/player/stations.ts";
import { ownersCookies, SILENT, soundOf } from "../support/player.js";
import { Sandbox, until } from "../support/sandbox.js";
import { serve } from "../support/server.js";
import { borrower, call, mediaSite } from "../support/ytdlp.js";

const tone = (format) =>
  execFileSync("ffmpeg", `-v error -f lavfi -i sine=d=3:r=48000 -ac 2 -f ${format} -`.split(" "));
const sandbox = (config) => {
  const box = new Sandbox();
  box.write("config.yaml", `plugins: player\n${config}`);
  return box;
};
const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));
async function streaming(answer) {
  const server = http.createServer(answer).listen(0, "127.0.0.1");
  servers.push(server);
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

test("a download that breaks goes on at the very sample", async () => {
  const [flac, raw] = [tone("flac"), tone("s16le")];
  let asked = 0;
  const url = await streaming((_, response) => {
    response.writeHead(200, { "content-type": "audio/flac", "content-length": flac.length });
    if (++asked !== 2) return response.end(flac);
    response.write(flac.subarray(0, flac.length >> 1), () => response.socket.end());
  });
  const box = sandbox(SILENT);
  const { stderr } = await box.talk(["play", "-o", "a.wav", `${url}/a.flac`]);
  expect([stderr, asked]).toEqual(["Wrote 0:03 to a.wav.\n", 3]);
  expect(soundOf(box.read("a.wav")).equals(raw)).toBe(true);
});

test("radio from a .pls link reconnects, tells its titles, and is whole after Ctrl-C", async () => {
  const mp3 = tone("mp3");
  const title = Buffer.from("\x02StreamTitle='Marée - Now';".padEnd(33, "\0"), "latin1");
  let connections = 0;
  const url = await streaming((request, response) => {
    const list = `[playlist]\nFile1=file:///a.mp3\nFile2=${url}/live\nTitle2=Sø FM\n`;
    if (request.url === "/a.pls") return response.end(list, "latin1");
    response.writeHead(200, { "content-type": "audio/mpeg", "icy-metaint": 8000 });
    if (!request.headers["icy-metadata"]) return response.end();
    const isFirst = ++connections === 1;
    for (let block = 0; block < (isFirst ? 3 : 60); block++)
      response.write(Buffer.concat([mp3.subarray((block % 3) * 8000).subarray(0, 8000), title]));
    if (isFirst) response.end();
  });
  const box = sandbox(SILENT);
  const recording = box.start(["play", "-o", "a.wav", `${url}/a.pls`]);
  await until(() => box.exists("a.wav") && box.read("a.wav").length > 4 * 192_000);
  recording.child.kill("SIGINT");
  expect(await recording.ended).toBe(130);
  expect(soundOf(box.read("a.wav")).length).toBeGreaterThan(4 * 190_000);
  expect(connections).toBe(2);

  const playing = box.start(["play", `${url}/a.pls`]);
  await until(() => playing.stderr.includes("Playing Sø FM"));
  expect((await box.talk(["player", "status"])).lines[0]).toBe("playing: Marée - Now");
  playing.child.kill("SIGINT");
  expect(await playing.ended).toBe(0);
});

test("a search's result comes through yt-dlp's pipe when ffmpeg is turned away", async () => {
  const flac = tone("flac");
  const site = await mediaSite({
    "/search": { title: "Results", items: [{ title: "Tide", path: "/a.flac", length: 3 }] },
    "/a.flac": ({ headers }) =>
      headers["icy-metadata"]
        ? { status: 403, body: "" }
        : { headers: { "content-type": "audio/flac" }, body: flac },
  });
  const box = sandbox(SILENT + site.config);
  fs.appendFileSync(box.path("config.yaml"), ownersCookies(box));
  const { stderr } = await box.talk(["play", "-o", "a.wav", "--search", "tide"]);
  expect(stderr).toBe("Wrote 0:03 to a.wav.\n");
  expect(site.requests.some(({ headers }) => headers["icy-metadata"])).toBe(true);
  expect(site.requests[0].headers.cookie).toBe("login=owner");
});

test("a stranger names no file, pattern or private address, not even through a search", async () => {
  const hidden = await serve(() => ({ body: "" }));
  const site = await mediaSite({
    "/search": () => ({
      headers: { "content-type": "application/rss+xml" },
      body: `<rss><channel><title>R</title><item><title>Found</title><link>${hidden.url}/a.mp3</link></item></channel></rss>`,
    }),
  });
  const box = borrower(SILENT + site.config);
  fs.appendFileSync(box.path("config.yaml"), ownersCookies(box));
  box.track("inbox/a.mp3", { title: "Ebb", artist: "AC/DC" });
  box.beet("import", "-A", "-s", "-C", "inbox");
  const said = await call(
    box,
    "player",
    async ({ service, fault, url }) => {
      const stranger = { isStranger: true };
      let heard;
      const problem = new Promise((resolve) => (heard = resolve));
      const { PassThrough } = process.getBuiltinModule("node:stream");
      const engine = await service.engine({
        output: () => new PassThrough().resume(),
        onTrack: (track, why) => heard(`${track.title}: ${why}`),
      });
      await engine.enqueue(await engine.resolve(["inbox/a.mp3"], stranger));
      return [
        await problem,
        await fault(engine.resolve([url], stranger)),
        await fault(engine.resolve(["file:///a.mp3"], stranger)),
        (await engine.resolve(["ac/dc ebb"], stranger))[0].title,
        (await engine.search("track", "title::E.b", stranger)).length,
        (await engine.search("track", "title::E.b")).length,
      ];
    },
    { url: `${hidden.url}/a.mp3` },
  );
  const rule = "only public http(s) addresses can be played";
  expect(said).toEqual([`Found: ${rule}`, rule, rule, "Ebb", 0, 1]);
  expect(new Set(site.requests.map(({ headers }) => headers.cookie))).toEqual(new Set([undefined]));
  expect(hidden.requests).toEqual([]);
});

test("the gates for ffmpeg and yt-dlp connect to no private address", async () => {
  const hidden = await serve(() => ({ body: "" }));
  const over = new AbortController();
  try {
    expect((await fetch(await relay(hidden.url, {}, over.signal))).status).toBe(403);
    const args = await fence(over.signal);
    const proxy = new URL(args[1]);
    const { port } = new URL(hidden.url);
    for (const host of [
      [1, 127, 0, 0, 1],
      [3, 9, ...Buffer.from("localhost")],
    ]) {
      const socket = net.connect(Number(proxy.port), proxy.hostname);
      socket.write(Buffer.from([5, 1, 0, 5, 1, 0, ...host, port >> 8, port & 255]));
      expect([...Buffer.concat(await socket.toArray()).subarray(0, 4)]).toEqual([5, 0, 5, 2]);
    }
  } finally {
    over.abort();
  }
  expect(hidden.requests).toEqual([]);
});

test("which addresses are public", () => {
  const open = "1.2.3.4 172.32.0.1 100.128.0.1 223.255.255.255 2606:4700::1 2001:4860::1";
  const shut = `0.0.0.0 10.1.1.1 127.9.9.9 169.254.1.1 172.31.0.1 192.168.0.1 100.64.0.1 224.0.0.1
    255.255.255.255 :: ::1 ::ffff:127.0.0.1 ::ffff:7f00:1 64:ff9b::a00:1 fd00::1 fe80::1 ff02::1
    2002:7f00:1:: 2001::1 name`;
  expect(`${open} ${shut}`.split(/\s+/).filter((it) => isPublic(it, []))).toEqual(open.split(" "));
  const own = [
    { address: "::1", family: "IPv6" },
    { address: "1.2.3.5", family: "IPv4" },
  ];
  expect(["1.2.3.4", "1.2.3.5"].map((it) => isPublic(it, own))).toEqual([true, false]);
  const home = [{ address: "2a00:1:2:3::9", family: "IPv6" }];
  expect(["2a00:1:2:3::1", "2a00:1:2:4::1"].map((it) => isPublic(it, home))).toEqual([false, true]);
  for (const text of ["http://2130706433/", "http://0x7f.1/", "http://a@127.1/"])
    expect(webAddress(text, true).hostname).toBe("127.0.0.1");
  for (const text of ["file:///a", "ftp://a/", "concat:a|b", "/a"])
    expect(() => webAddress(text, true)).toThrow("only public");
});

test("a station's list reads alike in either format, with any line end and encoding", () => {
  const stations = [{ address: "http://a/1", title: "One, two" }, { address: "http://a/2" }];
  const m3u = ["\ufeff#EXTM3U", "#EXTINF:-1,One, two", "http://a/1", "", " http://a/2 "];
  const pls = [
    "\ufeff[Playlist]",
    "file10=http://a/2",
    "",
    "FILE2 = http://a/1",
    "Title2=One, two",
  ];
  for (const lines of [m3u, pls, pls.slice(1)])
    for (const end of ["\n", "\r\n", "\r"])
      for (const encoding of lines[0].startsWith("\ufeff") ? ["utf8", "utf16le"] : ["latin1"])
        expect(readStations(stationText(Buffer.from(lines.join(end), encoding)))).toEqual(stations);
});

test("any list gives addresses of one line, and no empty ones", () => {
  const pieces = [..."=,# \r\n\t12é", "[playlist]", "File", "Title", "#EXTINF:", "http://a/"];
  const lists = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 40, size: "max" });
  const holds = (text) => readStations(text).every(({ address }) => /^\S(.*\S)?$/.test(address));
  fc.assert(fc.property(lists, holds), { seed: 1, numRuns: 500 });
});
