import fs from "node:fs";
import fc from "fast-check";
import { readXml } from "chard";
import plugin from "../../plugins/transmission/index.ts";
import { guessFormat, readRelease, titleAt } from "../../plugins/transmission/mapping.ts";
import { complaintIn } from "../../plugins/transmission/torznab.ts";
import { Http } from "../../src/system/http.ts";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";
import { serve } from "../support/server.js";
import { noise } from "../support/tones.js";
import {
  API_KEY,
  eventually,
  giveMetadata,
  givePieces,
  makeTorrent,
  PASSWORD,
  serveIndexer,
  startDaemon,
} from "../support/transmission.js";

const SEEDING = 6;
const { signal } = new AbortController();
const ALBUM = { kind: "album", artist: "Quiet Engine", album: "Low Water" };
const indexerAt = ({ url }, api_key = API_KEY) => ({ url, api_key, categories: [] });

/** The service in this process, without the rate limit. */
function backend({ indexers = {}, ...settings }, interruption = signal) {
  const made = { warnings: [] };
  plugin.setup({
    config: () => ({
      url: "http://127.0.0.1:1",
      user: "me",
      password: PASSWORD,
      min_seeders: 1,
      indexers: new Map(Object.entries(indexers)),
      ...settings,
    }),
    http: () => new Http(),
    log: { warn: (text) => made.warnings.push(text), debug() {} },
    signal: interruption,
    provide: (_, service) => Object.assign(made, service),
  });
  return made;
}

function start(box, service, offer, pattern = /\.flac$/) {
  const controller = new AbortController();
  const progress = [];
  const result = service.fetch(JSON.parse(JSON.stringify(offer)), {
    folder: fs.mkdtempSync(box.path("transfer-")),
    signal: controller.signal,
    onProgress: (...figures) => progress.push(figures),
    wants: ({ name }) => pattern.test(name),
  });
  result.catch(() => undefined);
  const cancel = () => {
    controller.abort(new Error("cancelled"));
    return expect(result).rejects.toThrow("cancelled");
  };
  return { result, progress, cancel, begun: () => eventually(() => progress.length > 0) };
}

test("titles and addresses tell a format and a name", () => {
  const formats = {
    "A - B (1994) [FLAC 24-96]": "flac",
    "A-B-WEB-1994-MP3_GROUP": "mp3",
    "A - B [320]": "mp3",
    "A - B (V0)": "mp3",
    "A - B [AAC 256kbps]": "m4a",
    "A - B [Opus]": "opus",
    "A - Magnum Opus": undefined,
    "Flack - 320 Miles": undefined,
  };
  for (const [title, format] of Object.entries(formats)) expect(guessFormat(title)).toBe(format);
  expect(titleAt(new URL("http://127.0.0.1/a/Low%20Water%.torrent?key=1"))).toBe("Low Water%");
  const magnet = `magnet:?xt=urn:btih:${"a".repeat(40)}`;
  const links = [magnet, "http://127.0.0.1/a.TORRENT?b", "magnet:?dn=x", "http://127.0.0.1/", "a"];
  expect(links.map(backend({}).accepts)).toEqual([true, true, false, false, false]);
  const item = (inner) => readRelease(readXml(`<item><title>T</title>${inner}</item>`, "feed"));
  expect(item(`<attr name="infohash" value="${"a".repeat(40)}"/>`).links).toEqual([magnet]);
  expect(item("<link>file:///a.torrent</link>")).toBeUndefined();
  expect(item('<enclosure url="http://127.0.0.1/a" type="application/x-nzb"/>')).toBeUndefined();
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", minLength: 1 }), (dn) => {
      expect(titleAt(new URL(`${magnet}&${new URLSearchParams({ dn })}`))).toBe(dn);
    }),
  );
});

test("an indexer's error is told in one line, even if it is cut off", () => {
  const error = (code, text) =>
    `<?xml version="1.0"?>\n<error code="${code}" description="${text}"/>`;
  expect(complaintIn(error(500, "Invalid torrent file"))).toBe("Invalid torrent file");
  const trace = error(900, `Login failed ---&gt; no cookie&#xD;&#xA;${" at Frame()".repeat(200)}`);
  expect(complaintIn(trace.slice(0, 1000))).toBe("Login failed ---> no cookie");
  expect(complaintIn("<rss><error code='1'/></rss>")).toBeUndefined();
  for (let end = 30; end < 120; end++) expect(complaintIn(trace.slice(0, end))).not.toMatch(/&|\n/);
});

test("each indexer is asked in the way that it allows, and no secret gets out", async () => {
  const music = await serveIndexer([
    { title: "Quiet Engine - Low Water [FLAC]", seeders: 3 },
    { title: "Quiet Engine - Low Water [dead]", seeders: 0 },
    { title: "Quiet Engine - Low Water, the film", category: 2000 },
  ]);
  const plain = await serveIndexer(
    [{ title: "Quiet Engine - Low Water & more", seeders: 30, category: 3010 }],
    { hasMusic: false },
  );
  const page = await serve(() => ({ body: "<html><p>Log in</html>" }));
  const broken = { locked: indexerAt(music, "not-the-key"), page: indexerAt(page) };
  const service = backend({
    indexers: { music: indexerAt(music), plain: indexerAt(plain), locked: broken.locked },
  });
  const offers = await service.search({ ...ALBUM, kind: "track", title: "Ebb" }, "Ebb", signal);
  expect(offers).toMatchObject([
    { user: "plain", folder: "Quiet Engine - Low Water & more", format: "mp3", promise: 0.75 },
    { user: "music", format: "flac", size: 1000, files: [] },
  ]);
  const asked = ({ requests }) => requests.map(({ url }) => Object.fromEntries(url.searchParams));
  expect(asked(music)).toContainEqual(expect.objectContaining({ t: "music", album: "Low Water" }));
  expect(asked(plain)).toMatchObject([
    { t: "caps" },
    { t: "search", q: "Quiet Engine Low Water", cat: "3000,3010,3040", limit: "50" },
  ]);
  expect(await service.search({ kind: "album" }, "nothing", signal)).toEqual([]);
  expect(service.warnings).toEqual(["indexer locked: it refused the API key"]);
  const pasted = await service.expand(`${music.url}/dl/0?apikey=${API_KEY}`);
  expect(JSON.stringify([offers, pasted])).not.toMatch(new RegExp(`${API_KEY}|hush`));

  const failure = await backend({ indexers: broken })
    .search(ALBUM, "Low Water", signal)
    .catch((error) => error);
  expect(failure.isOutage).toBe(true);
  expect(failure.message).toContain("indexer page: its reply is not Torznab's; check its url");
});

needs("transmission-daemon")("torrents are shared, resumed, cancelled and left alone", async () => {
  const box = new Sandbox();
  const daemon = await startDaemon(box);
  const bytes = (fill) => Buffer.alloc(65536, fill);
  const files = { "1.flac": bytes(1), "2.flac": bytes(2), "3.flac": bytes(3), "a.mkv": bytes(4) };
  let open;
  const slow = await makeTorrent("Slow", files, new Promise((resolve) => (open = resolve)));
  const [stuck, users] = await Promise.all(
    ["Stuck", "Users"].map((name) => makeTorrent(name, files, new Promise(() => undefined))),
  );
  const indexer = await serveIndexer([
    { title: "slow", metainfo: slow.metainfo },
    { title: "stuck", metainfo: stuck.metainfo },
    { title: "magnet", redirect: stuck.magnet },
    { title: "users", redirect: users.magnet },
    { title: "gone" },
    { title: "torn", metainfo: slow.metainfo.subarray(0, 50) },
  ]);
  const settings = { url: daemon.url, indexers: { one: indexerAt(indexer) } };
  const service = backend(settings);
  const offer = async (text) => (await service.search({ kind: "album" }, text, signal))[0];
  const get = async (text, pattern, by = service) => start(box, by, await offer(text), pattern);
  const fault = async (...args) => (await get(...args)).result.catch((error) => error);

  // Three tracks of one album at once, of which one is cancelled.
  const [one, two, three] = [
    await get("slow", /1/),
    await get("slow", /2/),
    await get("slow", /3/),
  ];
  await Promise.all([one, two, three].map((it) => it.begun()));
  await three.cancel();
  expect((await daemon.find(slow)).wanted.map(Number)).toEqual([1, 1, 0, 0]);
  expect(indexer.requests.filter(({ url }) => url.pathname === "/dl/0")).toHaveLength(1);
  open();

  // A magnet waits for its list of files, and a cancel removes it.
  const magnet = await get("magnet");
  await magnet.begun();
  expect(magnet.progress).toEqual([[0, 0]]);
  expect(await daemon.find(stuck)).toBeDefined();
  await magnet.cancel();
  await eventually(async () => !(await daemon.find(stuck)));

  // Ctrl-C only pauses. A later run takes the torrent up as its own.
  const first = await get("stuck", /flac/, backend(settings, AbortSignal.abort()));
  await first.begun();
  await first.cancel();
  await eventually(async () => (await daemon.find(stuck)).status === 0);
  const later = await get("stuck", /flac/, backend(settings));
  await later.begun();
  await eventually(async () => (await daemon.find(stuck)).status !== 0);
  await later.cancel();
  await eventually(async () => !(await daemon.find(stuck)));
  expect((await fault("stuck", /mp3/)).message).toBe("the torrent has no music that is wanted");
  await eventually(async () => !(await daemon.find(stuck)));

  // The user's own torrent.
  await daemon.call("torrent-add", { metainfo: users.metainfo.toString("base64"), paused: true });
  await eventually(async () => (await daemon.find(users)).status === 0);
  expect((await fault("users", /1/)).message).toMatch(/already, paused; start it there/);
  await daemon.call("torrent-start", { ids: [users.hash] });
  const before = await eventually(() => daemon.find(users).then((it) => it.status === 4 && it));
  const borrowed = await get("users", /1/);
  await borrowed.begun();
  await borrowed.cancel();
  expect(await daemon.find(users)).toEqual(before);

  expect((await fault("gone")).message).toMatch(/cannot be had: .*No such item for API_KEY$/);
  expect((await fault("torn")).message).toMatch(/^Transmission refused the torrent: ./);
  expect(await fault("slow", /1/, backend({ ...settings, password: "wrong" }))).toMatchObject({
    isOutage: true,
    message: expect.stringContaining("it refused the login"),
  });

  const [[fetched]] = await Promise.all([one.result, two.result]);
  expect(fetched.file).toEqual({ name: "Slow/1.flac", format: "flac", size: 65536 });
  expect(fetched.path).toMatch(/transfer-\w+\/0001\.flac$/);
  expect(fs.readFileSync(fetched.path).equals(files["1.flac"])).toBe(true);
  expect(fs.statSync(fetched.path).nlink).toBe(1);
  expect(one.progress.at(-1)).toEqual([65536, 65536]);
  expect(slow.seed.requests.map(({ url }) => url.pathname)).not.toContain("/Slow/a.mkv");

  // A seeding torrent is asked for one more file, and a magnet learns its files from a peer.
  const third = await get("slow", /3/);
  const linked = await makeTorrent("Linked", files);
  const [direct] = await service.search({ kind: "album", url: linked.magnet }, "", signal);
  const byMagnet = start(box, service, direct, /[12]/);
  await byMagnet.begun();
  await eventually(async () => {
    await giveMetadata(daemon, linked);
    return (await daemon.find(linked)).wanted.length > 0;
  });
  // Version 4 forgets a magnet's web seed once it has the list.
  await eventually(async () => {
    const { status, percentDone, webseeds } = await daemon.find(linked);
    if (status === 4 && webseeds.length === 0) await givePieces(daemon, linked);
    return percentDone === 1;
  });
  const content = async ({ result }) => (await result).map(({ path }) => fs.readFileSync(path)[0]);
  expect(await content(byMagnet)).toEqual([1, 2]);
  expect(await content(third)).toEqual([3]);

  // The folder has another name here. A link in it is not followed, and a failure removes nothing.
  fs.cpSync(box.path("seeds"), box.path("mount"), { recursive: true });
  const mapped = backend({ ...settings, local_folder: box.path("mount") });
  const there = `${(await daemon.find(slow)).downloadDir.replace("/seeds/", "/mount/")}/Slow`;
  expect(await (await get("slow", /2/, mapped)).result).toHaveLength(1);
  fs.renameSync(there, box.path("elsewhere"));
  fs.symlinkSync(box.path("elsewhere"), there);
  expect((await fault("slow", /2/, mapped)).message).toMatch(/no regular file inside/);
  expect((await fault("slow", /mp3/)).message).toMatch(/no music that is wanted/);
  expect(await daemon.find(slow)).toMatchObject({ status: SEEDING, labels: ["chard"] });

  daemon.child.kill("SIGKILL");
  await eventually(() => daemon.child.signalCode);
  expect(await fault("slow")).toMatchObject({ isOutage: true });
});

needs("transmission-daemon", "ffmpeg")(
  "an album outlives a kill, is imported, and seeds on",
  async () => {
    const box = new Sandbox();
    const daemon = await startDaemon(box);
    const track = (title, number) =>
      fs.readFileSync(noise(box, `made/Low Water/${title}.flac`, 2, { title, track: number }));
    const files = { "01 Ébb.flac": track("Ebb", 1), "02 Flow.flac": track("Flow", 2) };
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const torrent = await makeTorrent(
      "Low Water",
      { ...files, "z.exe": Buffer.alloc(65536) },
      gate,
    );
    const indexer = await serveIndexer([
      { title: "Quiet Engine - Low Water (1994) [FLAC]", metainfo: torrent.metainfo },
    ]);
    box.write(
      "config.yaml",
      `directory: music
plugins: download
musicbrainz: { host: "${indexer.host}" }
download: { backends: transmission }
transmission:
  url: ${daemon.url}
  user: me
  password: ${PASSWORD}
  indexers:
    home: { url: "${indexer.url}", api_key: ${API_KEY} }
`,
    );
    const killed = box.start(["-v", "download", "--album", "Quiet Engine - Low Water"]);
    await eventually(() => torrent.seed.requests.length > 0 || killed.child.exitCode !== null);
    killed.child.kill("SIGKILL");
    expect(await killed.ended).toBe("SIGKILL");
    open();
    const resumed = await box.talk(["-v", "download", "run"]);
    expect(resumed).toMatchObject({ status: 0 });

    box.beet("modify", "-y", "comments=mine now");
    expect(box.tree()).toEqual(
      ["01 Ebb", "02 Flow"].map((it) => `Quiet Engine/Low Water/${it}.flac`),
    );
    expect(indexer.requests.filter(({ url }) => url.pathname === "/dl/0")).toHaveLength(1);
    const told = [killed.stderr, resumed.stdout, resumed.stderr, box.read("library.db")].join();
    for (const secret of [API_KEY, PASSWORD, "hush"]) expect(told).not.toContain(secret);
    const seeding = await daemon.find(torrent);
    expect(seeding).toMatchObject({ status: SEEDING, percentDone: 1 });
    expect(seeding.wanted.map(Number)).toEqual([1, 1, 0]);
    for (const [name, bytes] of Object.entries(files))
      expect(box.read(`${seeding.downloadDir}/Low Water/${name}`).equals(bytes)).toBe(true);
  },
);
