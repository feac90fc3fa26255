import { once } from "node:events";
import http from "node:http";
import Database from "better-sqlite3";
import { inTurns } from "../../plugins/web/turns.ts";
import { needs } from "../support/needs.js";
import { until, withAlbum } from "../support/sandbox.js";
import { startServer } from "../support/web.js";

/** On `TEXT` this takes longer than anyone lives, so a server that tried it would never answer. */
const PATTERN = "^(a+)+$";
const TEXT = `${"a".repeat(60)}!`;
const ENDLESS = encodeURIComponent(`:${PATTERN}`);
const titles = (list) => list.map(({ title }) => title);

function withText(seconds) {
  const box = withAlbum(`plugins: [web, subsonic, playlist]
web: { readonly: no, query_timeout: ${seconds} }
subsonic: { api_keys: { ann: k3y } }`);
  const set = "album = @TEXT, albumartist = @TEXT, genres = @TEXT";
  box.sql(`UPDATE items SET ${set}, title = @TEXT, artist = @TEXT WHERE id = 2`, { TEXT });
  box.sql(`UPDATE albums SET ${set}`, { TEXT });
  return box;
}

/** Whether a query is running. */
function isBeingRead(box) {
  const db = new Database(box.path("library.db"), { timeout: 0 });
  try {
    db.exec("BEGIN EXCLUSIVE; ROLLBACK");
    return false;
  } catch (error) {
    return error.code === "SQLITE_BUSY";
  } finally {
    db.close();
  }
}

/** A process that is starting reads too, but only for a moment. */
function untilStuck(box) {
  let times = 0;
  return until(() => (times = isBeingRead(box) ? times + 1 : 0) === 10);
}

/** Each operation of the server's description, with `ENDLESS` in every text of its address. */
async function operationsOf({ get }) {
  return Object.entries((await get("/openapi.json")).body.paths).flatMap(([route, methods]) =>
    Object.entries(methods).map(([method, { parameters }]) => {
      const texts = parameters.filter((it) => it.in === "query" && it.schema.type === "string");
      const path = route.replace("{ids}", "1").replace(/\{\w+\}/, ENDLESS);
      return {
        method: method.toUpperCase(),
        address: `${path}?${texts.map(({ name }) => `${name}=${ENDLESS}`).join("&")}`,
        hasText: texts.length > 0 || path.includes(ENDLESS),
        isQuery: parameters.some(({ name }) => name === "q" || name === "query"),
      };
    }),
  );
}

test("every route that takes a query stops it in time; large requests are refused", async () => {
  const box = withText(0.05);
  const before = box.state();
  const server = await startServer(box);
  const { url, get, send } = server;
  const queries = (await operationsOf(server)).filter(({ isQuery }) => isQuery);
  expect(queries).toHaveLength(11);
  for (const by of ["random", "rules"])
    queries.push({ method: "GET", address: `/playlists/generate?by=${by}&q=${ENDLESS}` });
  for (const { method, address } of queries) {
    const { status, body } = await send(method, address, method === "PATCH" ? { a: 1 } : undefined);
    expect([method, address, status, body.error]).toEqual([
      method,
      address,
      400,
      "the query took more than the limit of 0.05 s",
    ]);
  }

  const refusal = ({ status, body }) => `${status} ${body.error}`;
  const fields = Array.from({ length: 501 }, (_, at) => `f${at}`);
  expect(refusal(await get(`/item/1?fields=${fields}`))).toMatch(/^400 .* limit of 500$/);
  expect(refusal(await get(`/api/items?q=${"a".repeat(16_000)}`))).toMatch(/^414 .* 16000/);
  expect((await get("/stats", { cookie: "a".repeat(2 ** 16) })).status).toBe(431);
  const password = "a".repeat(2 ** 20);
  expect(refusal(await send("POST", "/api/login", { password }))).toMatch(/^413 .* 1 MiB$/);

  const form = async (body) =>
    (await fetch(`${url}/rest/ping?apiKey=k3y`, { method: "POST", body })).text();
  expect(await form(password + "a")).toContain("limit of 1 MiB");
  expect(await form("id=1&".repeat(25_000))).toContain("limit of 25000 parameters");
  expect(await form(`name=${"a".repeat(4097)}`)).toContain("name is over the limit of 4096");
  const search = await get(`/rest/search3?apiKey=k3y&query=${"a".repeat(501)}`);
  expect(String(search.bytes)).toContain("500 characters at most");
  const long = await get(`/rest/ping?apiKey=k3y${"&songId=tr-123456".repeat(3000)}`);
  expect(String(long.bytes)).toContain('status="ok"');
  expect(box.state()).toEqual(before);
});

test("queries that never end hold up no other request, and give way to a writer", async () => {
  const box = withText(100);
  const server = await startServer(box);
  const { get, send, running } = server;
  await get("/stats");
  // They are more than there are processes for queries.
  const ended = [];
  const note = ({ status }) => ended.push(status);
  const askInVain = (...routes) => {
    for (const route of routes) get(route + ENDLESS).then(note, () => undefined);
    return untilStuck(box);
  };
  await askInVain("/item/query/", "/album/query/", "/api/items?q=");

  expect(titles((await get("/item/query/ebb")).body.results)).toEqual(["Ebb"]);
  expect((await get("/item/1/file")).status).toBe(200);
  // To every other route, a pattern is just text.
  for (const { method, address, hasText, isQuery } of await operationsOf(server))
    if (method === "GET" && hasText && !isQuery)
      expect([address, (await send(method, address)).status < 500]).toEqual([address, true]);
  const names = ["query", "genre", "artist", "title"];
  for (const text of [PATTERN, `:${PATTERN}`, `title::${PATTERN}`]) {
    const asked = names.map((name) => `${name}=${encodeURIComponent(text)}`).join("&");
    const endpoints = "search2 search3 getSongsByGenre getRandomSongs getTopSongs getLyrics";
    for (const name of `${endpoints} getAlbumList2`.split(" ")) {
      const xml = String((await get(`/rest/${name}?apiKey=k3y&type=byGenre&${asked}`)).bytes);
      expect([name, xml.includes('status="ok"'), xml.includes(TEXT)]).toEqual([name, true, false]);
    }
  }
  // None of this has had to wait until their time was up.
  expect(ended).not.toContain(400);

  // No client asks for anything meanwhile.
  expect((await box.talk(["modify", "-y", "slack", "mood=calm"])).status).toBe(0);
  await until(() => ended.length > 0);
  expect(ended[0]).toBe(503);
  expect(titles((await get("/item/query/mood:calm")).body.results)).toEqual(["Slack"]);

  await askInVain("/api/albums?q=");
  running.child.kill("SIGTERM");
  expect(await running.ended).toBe(0);
  await until(() => !isBeingRead(box));
});

test("a query does not outlive a killed server, which would keep every writer out", async () => {
  const box = withText(2);
  const { get, running } = await startServer(box);
  const ask = () => get(`/item/query/${ENDLESS}`).then(ask, () => undefined);
  ask();
  await untilStuck(box);
  running.child.kill("SIGKILL");
  await until(() => !isBeingRead(box));
});

/** Opens answers and leaves them unread. Gives each one's status, and a way to hang up. */
async function hold(address, amount) {
  const requests = Array.from({ length: amount }, () => http.get(address, { agent: false }));
  const answers = await Promise.all(requests.map((it) => once(it, "response")));
  for (const [answer] of answers) answer.on("error", () => undefined);
  const close = () => requests.forEach((it) => it.destroy());
  return { statuses: answers.map(([answer]) => answer.statusCode).sort(), close };
}

needs("ffmpeg").each([
  ["event streams", "/api/events", 200],
  ["transcoded tracks", "/item/1/stream?format=mp3", 16],
])("%s past their limit are refused, until one ends", async (_, route, most) => {
  const box = withAlbum("plugins: [web]");
  // The encoder takes as long as with a long track, and no processor time.
  const encoder = `case " $* " in *" -i "*) echo sound; exec sleep 60;; esac`;
  box.write("bin/ffmpeg", `#!/bin/sh\n${encoder}\nPATH=\${PATH#*:} exec ffmpeg "$@"\n`, 0o755);
  const { url, get } = await startServer(box, {
    env: { PATH: `${box.path("bin")}:${box.env.PATH}` },
  });
  const { statuses, close } = await hold(url + route, most + 1);
  expect(statuses).toEqual([...Array(most).fill(200), 503]);
  expect((await get("/stats")).status).toBe(200);
  close();
  for (let status = 503; status !== 200;) {
    const again = await hold(url + route, 1);
    [status] = again.statuses;
    again.close();
  }
});

test("tasks past their limit are refused", async () => {
  const box = withAlbum("plugins: [web, stuck]\npluginpath: plugins\nweb: { readonly: no }");
  box.plugin(
    "stuck.mjs",
    `export default { name: "stuck", setup(host) { host.on("library_opened", () =>
      process.argv.includes("update") && new Promise((end) => setTimeout(end, 20_000))); } };`,
  );
  const { send } = await startServer(box);
  const statuses = [];
  while (statuses.length < 101) statuses.push((await send("POST", "/api/update", {})).status);
  expect([new Set(statuses.slice(0, 100)).size, statuses[100]]).toEqual([1, 503]);
});

test("work whose turn comes too late is refused, and not begun", async () => {
  const inTurn = inTurns(1, 0.2, "covers");
  let isBegun = false;
  const first = inTurn(() => new Promise((end) => setTimeout(end, 250, "done")));
  await expect(inTurn(async () => (isBegun = true))).rejects.toThrow("too many covers are waiting");
  expect([await first, isBegun]).toEqual(["done", false]);
});
