import { createInterface } from "node:readline";
import { idOf, refusal, sandboxFor } from "../support/spotify.js";
import { spotifyPlayer } from "../support/spotify-player.js";

/** Opens the back end as a front end does, and makes a call for each line of its input. */
const DRIVER = `import { createInterface } from "node:readline";
export default { name: "drive", setup(host) {
  host.command({ name: "drive", describe: "call the back end", async run() {
    const playback = await (await host.borrow("player", "player")).open("spotify");
    for await (const line of createInterface({ input: process.stdin })) {
      const [method, ...args] = JSON.parse(line);
      const reply = await playback[method](...args).then(
        (value) => ({ value }), (error) => ({ error: error.message }));
      process.stdout.write(JSON.stringify(reply) + "\\n");
    }
  } });
} };`;

const drivers = [];
afterEach(() => drivers.splice(0).forEach((child) => child.kill()));

function boxFor(service, { plugins = "drive", ...options } = {}) {
  const box = sandboxFor(service, { plugins, more: "pluginpath: [.]", ...options });
  box.write("drive.mjs", DRIVER);
  return box;
}

function drive(box) {
  const { child } = box.start(["drive"]);
  drivers.push(child);
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return async (...call) => {
    child.stdin.write(`${JSON.stringify(call)}\n`);
    const { value, error } = JSON.parse((await replies.next()).value);
    if (error) throw new Error(error);
    return value;
  };
}

const names = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}${index + 1}`);
const titles = (things) => things.map(({ title }) => title);
const playable = ({ uri, name }) => ({ kind: "track", id: uri, title: name });
const albumOf = ({ album }) => ({ kind: "album", id: `spotify:album:${album.id}`, title: "" });

test("the queue keeps its order, and survives what is played ahead of it", async () => {
  const service = await spotifyPlayer();
  const { player } = service;
  const [a, b, c] = Object.entries({ a: 3, b: 2, c: 25 }).map(([album, length]) =>
    names(album, length).map((name) => service.track(name, { album })),
  );
  const call = drive(boxFor(service, { queue_limit: 30 }));

  await expect(call("search", "track", "a".repeat(251))).rejects.toThrow("over 250 characters");
  expect(await call("enqueue", [albumOf(a[0])])).toBe(3);
  expect(player).toMatchObject({ isPlaying: true, device: { name: "Kitchen" } });
  await call("enqueue", [playable(c[0])]);
  expect(player.titles()).toEqual(["a1", "a2", "a3", "c1"]);
  expect(titles(await call("queue"))).toEqual(["a2", "a3", "c1"]);
  await call("enqueue", [playable(c[1])], "now");
  expect(player.titles()).toEqual(["c2", "a2", "a3", "c1"]);
  expect(service.taken(/next/)).toEqual([]);
  await call("enqueue", [albumOf(b[0])], "now");
  expect(player.titles()).toEqual(["b1", "b2", "a2", "a3", "c1"]);

  // More than a listing shows, and with the new tracks among them.
  await call("enqueue", [albumOf(c[0])]);
  await call("enqueue", [albumOf(a[0])], "now");
  expect(player.titles()).toEqual([...names("a", 3), "b2", "a2", "a3", "c1", ...names("c", 25)]);
  await call("enqueue", [albumOf(b[0])], "instead");
  expect(player.titles()).toEqual(["b1", "b2"]);

  // An album that was started in Spotify's app.
  Object.assign(player, { track: a[0], context: a.slice(1), queued: [c[0]] });
  await call("enqueue", [albumOf(b[0])], "now");
  expect(player.titles()).toEqual(["b1", "b2", "c1", "a2", "a3"]);

  await call("pause");
  await call("enqueue", [playable(c[1])]);
  expect(player.isPlaying).toBe(false);

  const long = service.playlist("Long", Array(500).fill(c[2]));
  service.taken(/./);
  expect(await call("enqueue", [{ kind: "playlist", id: `spotify:playlist:${long.id}` }])).toBe(30);
  expect(service.taken(/items|queue/)).toHaveLength(31);

  // The add was made, though its answer was a fault.
  player.queued = [];
  service.after = () => (player.queued.length === 2 ? refusal(502, "Bad gateway") : undefined);
  await expect(call("enqueue", [albumOf(a[0])])).rejects.toThrow(/queued 1 of 3 tracks: .*502/);
  expect(player.queued).toEqual(a.slice(0, 2));
});

test("it controls and reports playback, and says why it cannot", async () => {
  const service = await spotifyPlayer();
  const { player } = service;
  const [one, two] = names("t", 2).map((name) => service.track(name, { seconds: 200 }));
  const call = drive(boxFor(service));

  expect(await call("status")).toEqual({ state: "stopped", position: 0 });
  await call("pause");
  await call("stop");
  await expect(call("next")).rejects.toThrow("nothing is playing");
  await expect(call("play")).rejects.toThrow("nothing to resume");
  await call("enqueue", [albumOf(one)]);
  await expect(call("previous")).rejects.toThrow('does not allow "previous"');
  await call("seek", 61.5);
  await call("setVolume", 30);
  await call("pause");
  await call("pause");
  expect(await call("status")).toEqual({
    ...{ state: "paused", position: 61.5, volume: 30 },
    track: {
      ...playable(one),
      artist: "Quiet Engine",
      album: "Low Water",
      length: 200,
      year: 1994,
    },
  });
  await call("play");
  await call("play");
  // Someone else pauses between the look and the command.
  service.after = () => void (player.isPlaying = false);
  await call("pause");
  service.after = (it) => (/next/.test(it) ? refusal(503, "Unavailable") : undefined);
  service.taken(/./);
  await expect(call("next")).rejects.toThrow("503");
  expect([service.taken(/next/).length, player.track]).toEqual([1, two]);
  service.after = undefined;
  await call("previous");
  expect(player.track).toBe(one);
  await call("stop");
  expect((await call("status")).state).toBe("stopped");
  await call("play");

  player.isAdvert = true;
  expect((await call("status")).track.title).toBe("Advertisement");
  await expect(call("next")).rejects.toThrow("during an advertisement");
  player.isAdvert = false;
  player.track = { type: "episode", id: idOf(77), name: "Pilot", show: { name: "Talk" } };
  expect((await call("status")).track).toMatchObject({ title: "Pilot", artist: "Talk" });
  player.track = { type: "track", id: null, uri: "spotify:local:::Demo:9", name: "Demo" };
  const { track: local } = await call("status");
  expect([local.title, await call("cover", local)]).toEqual(["Demo", undefined]);
  await expect(call("enqueue", [local])).rejects.toThrow("no track in that");

  service.cover(one, Buffer.from("picture"));
  expect(String(Buffer.from(await call("cover", playable(one))))).toBe("picture");
  expect(service.requests.at(-1).headers.authorization).toBeUndefined();
  const other = await spotifyPlayer();
  other.cover(one, Buffer.from("picture"));
  expect([await call("cover", playable(one)), other.requests]).toEqual([undefined, []]);

  await expect(call("setVolume", 101)).rejects.toThrow("from 0 to 100");
  player.device.supports_volume = false;
  await expect(call("setVolume", 5)).rejects.toThrow('"Kitchen" does not let Spotify set its');
  player.isPremium = false;
  await expect(call("pause")).rejects.toThrow("needs a Premium account");
  player.device.is_restricted = true;
  await expect(call("pause")).rejects.toThrow('other programs control "Kitchen"');
  Object.assign(player, { devices: [], device: undefined });
  await expect(call("enqueue", [playable(one)])).rejects.toThrow("no device to play on");
});

test("it finds things by kind, link, query and name", async () => {
  const service = await spotifyPlayer();
  const tracks = names("", 12).map((n) => service.track(`Song ${n}`, { album: `Record ${n}` }));
  const tide = service.track("Tide", { artist: "Harbour", album: "Salt" });
  const gone = service.track("Gone", { artist: "Harbour", album: "Salt", is_playable: false });
  const list = service.playlist("Road trip", [tide, null, gone, tracks[0]]);
  service.playlist("Trip");
  const foreign = service.playlist("Their trip", [tide], { owner: "them" });
  const hidden = service.playlist("Hidden", [tide], { owner: "them", public: false });
  service.playlist("Trip hits", [tide], { owner: "spotify" });
  Object.assign(service, { likes: [tide], saved: [tide.album] });
  service.following = names("Band ", 60).map(service.artist);
  const box = boxFor(service, { plugins: "drive, playlist" });
  box.write("inbox/tone.mp3", box.audio(".mp3"));
  await box.ok("import", "-A", "-s", "inbox");
  await box.ok("modify", "-y", "title=Mine", `spotify_track_id=${tracks[4].id}`, "mood=calm");
  await box.ok("playlist", "create", "Evening", "mood:calm");
  const call = drive(box);
  const found = async (...args) => titles(await call(...args));

  expect(await found("search", "track", "song")).toHaveLength(10);
  expect(await found("search", "album", "salt")).toEqual(["Salt"]);
  expect(await found("search", "playlist", "TRIP")).toEqual(["Trip", "Road trip", "Their trip"]);
  expect(await found("search", "playlist", "")).toEqual([
    "Road trip",
    "Trip",
    "Their trip",
    "Hidden",
    "Liked Songs",
  ]);
  expect(await found("search", "track", "")).toEqual(["Tide"]);
  expect(await found("search", "album", " ")).toEqual(["Salt"]);
  expect(await found("search", "artist", "")).toEqual(names("Band ", 60));
  const [artist] = await call("search", "artist", "quiet");
  expect(await found("contents", artist)).toEqual(names("Record ", 12));
  expect(await call("contents", albumOf(tide))).toMatchObject([{ title: "Tide", album: "Salt" }]);

  const link = `https://open.spotify.com/playlist/${list.id}?si=1`;
  expect(await found("resolve", [link, tracks[1].uri])).toEqual(["Tide", "Song 1", "Song 2"]);
  expect(await found("resolve", [artist.id])).toEqual(names("Song ", 12));
  expect(await found("resolve", ["road", "trip"])).toEqual(["Tide", "Song 1"]);
  expect(await found("resolve", ["likes"])).toEqual(["Tide"]);
  expect(await found("resolve", ["harbour", "tide"])).toEqual(["Tide"]);
  for (const words of ["mood:calm", "evening"])
    expect(await call("resolve", [words])).toMatchObject([{ id: tracks[4].uri }]);
  expect(await found("resolve", [`spotify:playlist:${foreign.id}`])).toEqual(["Tide"]);
  await expect(call("resolve", [`spotify:playlist:${hidden.id}`])).rejects.toThrow("belongs to");
  await expect(call("resolve", [`spotify:artist:${idOf(1)}`])).rejects.toThrow("has no artist");

  const stranger = { isStranger: true };
  expect(await found("resolve", [tide.uri], stranger)).toEqual(["Tide"]);
  for (const words of ["Mine", "Evening", "Road trip", "likes", ""])
    await expect(call("resolve", [words], stranger)).rejects.toThrow("nothing to play");
  await expect(call("resolve", [service.url], stranger)).rejects.toThrow("plays no addresses");
});

test("devices are listed, and chosen by name", async () => {
  const service = await spotifyPlayer();
  const { player } = service;
  const track = service.track("Tide");
  player.device = player.devices[0];
  service.device("Den’s phone", { type: "Smartphone", volume_percent: null });
  const box = boxFor(service, { plugins: "drive, spotify", device: "den's PHONE" });
  expect((await box.ok("spotify", "devices")).stdout).toBe(
    "Kitchen (speaker, active, volume 50)\nDen’s phone (smartphone)\n",
  );
  const call = drive(box);
  await call("enqueue", [playable(track)]);
  expect(player).toMatchObject({ isPlaying: true, device: { name: "Den’s phone" } });
  player.devices.pop();
  await expect(call("play")).rejects.toThrow('Spotify sees only "Kitchen"');
});

test("beet play and beet player steer Spotify", async () => {
  const service = await spotifyPlayer();
  for (const name of ["Ebb", "Flow"]) service.track(name, { album: "Low Water" });
  const box = sandboxFor(service, { plugins: "player", more: "player: {backend: spotify}" });
  await box.ok("play", "-a", "Low Water");
  await box.ok("player", "next");
  await box.ok("player", "volume", "40");
  expect((await box.ok("player", "status")).stdout).toMatch(
    /^playing: Quiet Engine - Flow\n.*volume 40/,
  );
});
