import fs from "node:fs";
import { Sandbox, withAlbum } from "../support/sandbox.js";
import { inTerminal } from "../support/terminal.js";
import { COOKIE, SAPISID, youTubeMusic } from "../support/ytmusic.js";

const ROAD = "PLroad000000000000";
const band = { artist: "Quiet Engine", album: "Low Water", length: 1 };
const [EBB, FLOW, CLIP, GREY, OTHER] = ["ebb", "flow", "clip", "grey", "other"].map((it) =>
  it.padEnd(11, "_"),
);
const MANY = Array.from({ length: 230 }, (_, at) => `many${String(at).padStart(7, "0")}`);
const CATALOG = [
  { ...band, id: "cover______", title: "Ebb", artist: "Karaoke Kings" },
  { ...band, id: EBB, title: "Ebb" },
  { ...band, id: FLOW, title: "Flow" },
  { id: CLIP, title: "Quiet Engine - Slack (Official Video)", artist: "Tide TV", kind: "UGC" },
  { id: GREY, title: "Lost", artist: "Nobody", album: "Gone", isGone: true },
  { id: "deleted____", title: "Song deleted", isGone: true },
  { id: OTHER, title: "Elsewhere", artist: "Far Field", album: "Away" },
  ...MANY.map((id) => ({ id, title: `Song ${id}`, artist: "Many", album: "Lots" })),
];

async function setUp(box, { plugins = "ytmusic", isLoggedIn = true } = {}) {
  const site = await youTubeMusic(CATALOG);
  const options = `ytmusic: {url: "${site.url}", ratelimit: 1000}`;
  box.write("config.yaml", `directory: music\nplugins: [${plugins}]\n${options}\n`);
  delete box.env.YTMUSIC_AUTH_FILE;
  if (isLoggedIn) box.write("ytmusic.json", JSON.stringify({ cookie: COOKIE }));
  return { box, site, yt: (...args) => box.talk(["ytmusic", ...args]) };
}

const fails = (pattern) => ({ status: 1, stdout: "", stderr: expect.stringMatching(pattern) });
const lines = ({ stdout }) => stdout.split("\n").slice(0, -1);

test("a login is checked, kept secret, used for every page of playlists, and forgotten", async () => {
  const { box, site, yt } = await setUp(new Sandbox(), { isLoggedIn: false });
  const login = (input) => box.talk(["ytmusic", "login"], { input });
  expect(await login("cookie: SAPISID=stale")).toMatchObject(fails(/does not accept the login/));
  expect(box.exists("ytmusic.json")).toBe(false);

  const screen = inTerminal(box, ["ytmusic", "login"]);
  await screen.shows("Paste them here");
  screen.type("-l", `cookie\nPAD=${"x".repeat(5000)}; ${COOKIE}\nx-goog-authuser\n1`);
  screen.type("C-d");
  await screen.shows("exit 0");
  expect(screen.screen()).toContain("Logged in to YouTube Music as Bo.");
  expect(screen.screen()).not.toContain(SAPISID);
  expect(fs.statSync(box.path("ytmusic.json")).mode & 0o777).toBe(0o600);

  for (let at = 0; at < 30; at++) site.add(`${ROAD}${at}`, `List ${at}`, [EBB]);
  const listed = lines(await yt("playlists"));
  expect([listed.length, listed.at(-1)]).toEqual([31, `${ROAD}29  List 29 (1)`]);
  expect(site.requests.at(-1).headers["x-goog-authuser"]).toBe("1");

  const headers = JSON.stringify({ Cookie: COOKIE, "X-Goog-PageId": "42" });
  box.write("browser.json", Buffer.from(`\ufeff${headers}`, "utf16le"));
  expect((await yt("login", "browser.json")).stderr).toBe("Logged in to YouTube Music as Brand.\n");
  await yt("logout");
  expect(await yt("show", "likes")).toMatchObject(fails(/not logged in/));
  box.env.YTMUSIC_AUTH_FILE = "browser.json";
  expect(JSON.parse((await yt("playlists", "--json")).stdout)[1]).toMatchObject({ tracks: 1 });
});

test("a public playlist is read whole with no login, even by a borrower, or else not at all", async () => {
  const { box, site } = await setUp(new Sandbox(), { plugins: "playlist", isLoggedIn: false });
  site.add(ROAD, "Road", MANY, { isPublic: true });
  const show = (name = `ytmusic:${ROAD}`) => box.talk(["playlist", "show", name]);
  const whole = lines(await show(`https://music.youtube.com/playlist?list=${ROAD}&si=x`));
  expect(whole.map((line) => /many\d+/.exec(line)?.[0])).toEqual(MANY);

  site.interfere = (_, { continuation }) => continuation && {};
  expect(await show()).toMatchObject(fails(/broke off "Road" after 100 entries/));
  site.lists.get(ROAD).isPublic = false;
  expect(await show()).toMatchObject(fails(/no playlist PLroad0+, or it is private/));
  expect(site.requests.filter(({ headers }) => headers.cookie)).toEqual([]);
});

test("pull follows a playlist, keeps what the library lacks, and loses nothing to a stale login", async () => {
  const { box, site, yt } = await setUp(withAlbum());
  site.add(ROAD, "Road", [FLOW, CLIP, GREY, OTHER]);
  expect(lines(await yt("show", "road"))).toEqual([
    "Quiet Engine - Flow",
    "Quiet Engine - Slack",
    "Nobody - Lost (unavailable)",
    "Far Field - Elsewhere",
  ]);
  expect((await yt("pull", "Road")).stderr).toMatch(/Nobody - Lost.*Far Field - Elsewhere/s);
  const file = () => box.read(`playlists/${box.tree("playlists")[0]}`).toString();
  expect(file()).toMatch(/02 Flow\.mp3.*03 Slack\.mp3.*watch\?v=grey.*watch\?v=other/s);

  site.add(ROAD, "Road", [EBB, CLIP, GREY, OTHER]);
  expect(lines(await yt("pull", ROAD))).toEqual(["- Quiet Engine - Flow", "+ Quiet Engine - Ebb"]);
  const before = file();
  site.lists.get(ROAD).name = "ytmusic:likes";
  await yt("pull", ROAD);
  expect(box.tree("playlists")).toEqual(["Road.m3u", "ytmusic_likes.m3u"]);
  site.sapisid = "renewed";
  expect(await yt("pull", "likes", "--name", "Road", "--prune")).toMatchObject(fails(/expired/));
  expect(file()).toBe(before);
});

test("push makes a playlist, resumes with no duplicates, and removes only what it may", async () => {
  const { site, yt } = await setUp(withAlbum());
  site.add(ROAD, "Mix", [OTHER], { isOwn: false });
  const push = (...args) => yt("push", "--to", "Mix", ...args);
  expect(lines(await push("Quiet", "-p", "--limit", "1"))).toEqual(["+ Quiet Engine - Ebb"]);
  for (const name of ["a".repeat(151), "<b>"])
    expect(await yt("push", "--to", name, "Quiet")).toMatchObject(fails(/at most 150 characters/));
  expect(site.lists.size).toBe(2);

  site.interfere = (endpoint, _, answer) =>
    endpoint.endsWith("edit_playlist") ? answer() && { status: 503, body: {} } : undefined;
  expect(await push("Quiet")).toMatchObject(fails(/busy \(status 503\)/));
  site.interfere = undefined;
  const id = [...site.lists.keys()].at(-1);
  expect([site.ids(id), site.lists.get(id).isPublic]).toEqual([[EBB, FLOW], false]);

  site.add(id, "Mix", [EBB, GREY, OTHER, OTHER]);
  const searches = site.calls("search").length;
  expect(lines(await push("Quiet"))).toEqual(["+ Quiet Engine - Flow"]);
  expect(site.calls("search")).toHaveLength(searches);
  expect(lines(await push("Quiet", "--prune", "--retry-unmatched"))).toEqual([
    "- Nobody - Lost",
    "- Far Field - Elsewhere",
  ]);
  expect(site.calls("search").length).toBeGreaterThan(searches);
  expect([site.ids(id), site.ids(ROAD)]).toEqual([[EBB, FLOW], [OTHER]]);
  expect(JSON.parse((await yt("status", "--json")).stdout)).toMatchObject([
    { to: "Mix on YouTube Music", matched: 2, unmatched: 1, added: 2 },
  ]);

  site.add("PLlong000000000000", "Long", ["deleted____", ...MANY]);
  await push("--playlist", "ytmusic:Long", "--replace");
  expect(site.ids(id)).toEqual(MANY);
});

test("push likes tracks, and takes back only its own likes", async () => {
  const { box, site, yt } = await setUp(new Sandbox());
  site.add("LM", "Liked Music", [OTHER]);
  box.write("list.csv", "Title,Artist\nEbb,Quiet Engine\nFlow,Quiet Engine\n");
  await yt("push", "--playlist", "list.csv", "--likes");
  box.write("list.csv", "Title,Artist\nFlow,Quiet Engine\n");
  await yt("push", "--playlist", "list.csv", "--likes");
  expect(JSON.parse((await yt("show", "likes", "--json")).stdout)).toMatchObject([
    { id: FLOW, album: "Low Water", length: 1, available: true },
    { id: OTHER },
  ]);
  site.holdsBack = true;
  box.write("list.csv", "Title,Artist\nEbb,Quiet Engine\n");
  expect((await yt("push", "--playlist", "list.csv", "--likes")).stderr).toMatch(
    /held a change back/,
  );
  expect(await yt("push", "--likes")).toMatchObject(fails(/say what to push/));
});
