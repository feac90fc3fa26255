// Input past a plugin's limit, given to a program that may use only so much memory and time.
import { strToU8, zipSync } from "fflate";
import { Engine } from "../../plugins/player/engine.ts";
import { saving } from "../../plugins/playlist/saving.ts";
import { capped, cappedTalk } from "../support/capped.js";
import { extended, gpx } from "../support/history.js";
import { needs } from "../support/needs.js";
import { SILENT } from "../support/player.js";
import { Sandbox } from "../support/sandbox.js";
import { serve } from "../support/server.js";
import { idOf, sandboxFor, spotify } from "../support/spotify.js";
import { borrower, calling } from "../support/ytdlp.js";

const limited = needs("util-linux");
const many = (length, each) => Array.from({ length }, (_, at) => each(at));
const refusal = (message) => ({ status: 1, stderr: expect.stringContaining(message) });

const zipOf = (names) =>
  Buffer.from(zipSync(Object.fromEntries(names.map((name) => [name, strToU8("[]")]))));
const PLAYS = JSON.stringify([extended("10:03:20", 200, "Ebb")]);
const POINTS = [
  ["10:00:00", 1, 1],
  ["10:10:00", 1, 2],
];

limited.each([
  [
    "a long name for a playlist",
    () => ({}),
    ["playlist", "create", "a".repeat(1001)],
    "1000 characters at most",
  ],
  [
    "a deep list of changes",
    () => ({ "a.json": `${"[".repeat(200_000)}${"]".repeat(200_000)}` }),
    ["playlist", "apply", "a.json"],
    "a.json is nested over the limit of 100 levels",
  ],
  [
    "an export of many files",
    () => ({ "a.zip": zipOf(many(1001, (at) => `endsong_${at}.json`)) }),
    ["history", "import", "a.zip"],
    "over the limit of 1000 files",
  ],
  [
    "a minute full of plays",
    () => ({ "a.json": JSON.stringify(many(20_000, (at) => extended("10:03:20", 40, `${at}`))) }),
    ["history", "import", "a.json"],
    "over 2000 plays of one length end in one minute",
  ],
  [
    "a journey of many tracks",
    () => ({ "a.json": PLAYS, "a.gpx": gpx(many(5001, () => POINTS)) }),
    ["history", "map", "a.json", "a.gpx"],
    "over the limit of 5000 tracks",
  ],
  ["a long search", () => ({}), ["download", "a ".repeat(1001) + "b"], "at most 2,000 characters"],
  [
    "a long line in a list of wishes",
    () => ({ "a.list": `Ebb\n${'"a" '.repeat(1e6)}` }),
    ["download", "a.list"],
    "a.list:2: a line has at most 2,000 characters",
  ],
  [
    "a long path to mount on",
    () => ({}),
    ["mount", many(6, () => "a".repeat(200)).join("/")],
    "at most 1000 bytes long",
  ],
])("%s is refused", (_, files, args, message) => {
  const box = new Sandbox();
  box.write(
    "config.yaml",
    `directory: music
plugins: ${args[0]}
musicbrainz: { host: "127.0.0.1:1" }
download: { backends: slskd }
slskd: { url: "http://127.0.0.1:1", api_key: key }`,
  );
  for (const [name, content] of Object.entries(files())) box.write(name, content);
  expect(capped(box, ...args)).toMatchObject(refusal(message));
});

limited.each([
  ["never stops printing", "yes | tr -d '\\n'", "yt-dlp printed over 64 MiB"],
  [
    "prints lines without end",
    "yes 0123456789abcdefghijklmnopqrstuvwxyz",
    "yt-dlp printed over 64 MiB",
  ],
  ["lists too much", "cat list.json", "the playlist is over the limit of 5000 entries"],
])("a yt-dlp that %s is stopped", (_, script, message) => {
  const box = borrower("ytdlp:\n  program: ./yt-dlp\n");
  const entries = many(5001, (at) => ({ url: `http://127.0.0.1:1/${at}`, title: "Ebb" }));
  box.write("list.json", `${JSON.stringify({ _type: "playlist", entries })}\n`);
  box.write("yt-dlp", `#!/bin/sh\n${script}\n`, 0o755);
  const ask = ({ service, signal, fault }) => fault(service.list("http://127.0.0.1:1/", signal));
  expect(capped(box, ...calling("ytdlp", ask)).stdout).toBe(`"${message}"\n`);
});

needs("util-linux", "ffmpeg").each([
  ["a huge list of stations", { body: "http://127.0.0.1:1/a\n".repeat(2 ** 20) }, "limit of 1 MiB"],
  [
    "a ring of redirects",
    { status: 302, headers: { location: "a.pls" }, body: "" },
    "more than 10 times",
  ],
])("the player gives up on %s", async (_, reply, message) => {
  const site = await serve(() => reply);
  const box = new Sandbox();
  box.write("config.yaml", `plugins: player\n${SILENT}\nytdlp: { program: ./absent }`);
  expect(await cappedTalk(box, "play", "-o", "a.wav", `${site.url}/a.pls`)).toMatchObject(
    refusal(message),
  );
});

limited("a list at Spotify that never ends is given up", async () => {
  const service = await spotify();
  const endless = await serve(({ url }) => ({
    body: url.pathname.endsWith("/items")
      ? { items: [], next: "more" }
      : { id: idOf("list"), name: "Endless", items: { items: [], next: "more" } },
  }));
  const box = sandboxFor(service, { api_url: endless.url, ratelimit: 1e6 });
  const link = `spotify:playlist:${idOf("list")}`;
  expect(await cappedTalk(box, "playlist", "import", link)).toMatchObject(
    refusal("over the limit of 100,000"),
  );
});

test("a queue or a playlist is not made larger than can be held or read again", () => {
  const engine = new Engine({}, { volume: 100 }, {});
  expect(() => engine.add(Array(1_000_001).fill({}))).toThrow("limit of 1000000 tracks");
  const rows = Array(65).fill({ above: [], line: "a".repeat(2 ** 20) });
  expect(() => saving("Long", { head: [], rows, tail: [] }, "a.m3u")).toThrow("the 64 MiB limit");
});
