import plugin from "../../plugins/deezer/index.ts";
import { album, deezer, fault, NO_DATA, QUIET_ENGINE, QUOTA, track } from "../support/deezer.js";
import { sourceOf } from "../support/discogs-deezer.js";
import { withAlbum } from "../support/sandbox.js";

async function start(config, world) {
  const server = await deezer(world);
  const queries = () => server.requests.flatMap(({ url }) => url.searchParams.getAll("q"));
  return { ...sourceOf(plugin, server, config), server, queries };
}

const many = (length) => Array.from({ length }, (_, at) => track(1001 + at, `Part ${at + 1}`));

describe("searching", () => {
  test("gives the album with its fields", async () => {
    const source = await start();
    const [found, ...rest] = await source.albums("Quiet Engine", "Low Water");
    expect([rest, source.queries()]).toEqual([[], ['album:"Low Water" artist:"Quiet Engine"']]);
    expect(found).toMatchObject({
      id: "300",
      album: "Low Water",
      artist: "Quiet Engine",
      isVarious: false,
    });
    expect(found.fields).toEqual({
      year: 1994,
      month: 3,
      day: 14,
      label: "Weir",
      barcode: "5012345678900",
      albumtype: "album",
      albumartists: ["Quiet Engine"],
      mb_albumartistid: "27",
      mb_albumartistids: ["27"],
      deezer_album_id: 300,
      cover_art_url: "https://images.invalid/300.jpg",
    });
    expect(found.tracks[1]).toMatchObject({
      id: "1002",
      title: "Flow",
      length: 1,
      medium: 1,
      mediumIndex: 2,
      fields: { isrc: "GBAAA9401002", deezer_track_id: 1002, deezer_track_rank: 2002 },
    });
  });

  test("keeps tags from being filters, and falls back on free text", async () => {
    const source = await start();
    await source.albums("Locks", '12" artist:"Mix');
    expect(source.queries()).toEqual([
      'album:"12 artist Mix" artist:"Locks"',
      "Locks 12 artist Mix",
    ]);
  });

  test("search_query_ascii respells the search", async () => {
    const source = await start({ search_query_ascii: true });
    expect(await source.tracks("Qüiet Engine", "Flow")).toMatchObject([{ id: "1002" }]);
  });

  test("stops at search_limit, and asks nothing for empty tags", async () => {
    const source = await start(
      { search_limit: 2 },
      { albums: [1, 2, 3].map((id) => album({ id })) },
    );
    expect([
      await source.albums("", '"'),
      await source.tracks("Locks", ""),
      source.queries(),
    ]).toEqual([[], [], []]);
    expect(await source.albums("", "Low Water")).toHaveLength(2);
  });

  test("knows a compilation in any language", async () => {
    const various = { id: 5080, name: "Multi-interprètes" };
    const albums = [album({ artist: various, record_type: "compile", release_date: "0000-00-00" })];
    const [found] = await (
      await start({}, { albums })
    ).albums("VA", "Low Water", { isVarious: true });
    expect(found).toMatchObject({ isVarious: true, fields: { albumtype: "compilation" } });
    expect([found.fields.year, found.tracks[0].artist]).toEqual([undefined, "Quiet Engine"]);
  });

  test("gives an album's type in lower case", async () => {
    const source = await start({}, { albums: [album({ record_type: "EP" })] });
    expect((await source.albumsById("300"))[0].fields.albumtype).toBe("ep");
  });

  test("gives a singleton with all its artists", async () => {
    const contributors = [
      { ...QUIET_ENGINE, role: "Main" },
      { id: 28, name: "Locks", role: "Main" },
      { id: 29, name: "Sluice", role: "Featured" },
    ];
    const albums = [album({ tracks: [track(1001, "Ebb"), track(1002, "Flow", { contributors })] })];
    expect(await (await start({}, { albums })).tracks("Quiet Engine", "Flow")).toMatchObject([
      {
        id: "1002",
        artist: "Quiet Engine, Locks",
        artistAliases: ["Quiet Engine", "Quiet Engine, Locks, Sluice"],
        fields: { artists: ["Quiet Engine", "Locks", "Sluice"], mb_artistids: ["27", "28", "29"] },
      },
    ]);
  });
});

describe("ids", () => {
  test.each([
    "300",
    " 300 ",
    "https://www.deezer.com/en/album/300?utm_source=x",
    "deezer.com/album/300",
    "http://www.deezer.com/pt-br/album/300/",
  ])("%j is the album", async (id) =>
    expect(await (await start()).albumsById(id)).toMatchObject([{ id: "300" }]),
  );

  test("a track is found by its address, and an id that Deezer lacks gives nothing", async () => {
    const source = await start();
    expect(await source.tracksById("https://www.deezer.com/fr/track/1003")).toMatchObject([
      { title: "Slack" },
    ]);
    expect([await source.albumsById("5"), await source.tracksById("5")]).toEqual([[], []]);
  });

  test("others cost no request, and a short link is explained", async () => {
    const source = await start();
    for (const id of [
      "https://www.deezer.com/track/300",
      "https://www.discogs.com/release/300",
      "300-A1",
      "https://link.deezer.com/s/abc",
    ])
      expect(await source.albumsById(id)).toEqual([]);
    expect(source.server.requests).toEqual([]);
    expect(source.warnings).toEqual([expect.stringContaining("short link")]);
  });
});

describe("the service", () => {
  test.each([25, 100])("a long track list is read whole, in pages of %i", async (largestPage) => {
    const source = await start({}, { albums: [album({ tracks: many(260) })], largestPage });
    const [{ tracks }] = await source.albumsById("300");
    expect(tracks.map(({ title }) => title)).toEqual(many(260).map(({ title }) => title));
  });

  test("a list that breaks off or never ends is an error", async () => {
    const albums = [album({ tracks: many(150) })];
    const later =
      (reply) =>
      ({ url }) =>
        Number(url.searchParams.get("index")) > 0 ? reply : undefined;
    const broken = await start({}, { albums, interfere: later(NO_DATA) });
    await expect(broken.albumsById("300")).rejects.toThrow("breaks off after 100 tracks");
    const endless = await start(
      {},
      { albums, interfere: later({ body: { data: many(100), next: "more" } }) },
    );
    await expect(endless.albumsById("300")).rejects.toThrow("limit of 5,000 tracks");
  });

  test("missing numbers follow from the order", async () => {
    const tracks = [undefined, 1, 2, undefined].map((disk_number, at) =>
      track(1001 + at, "x", { disk_number, track_position: undefined }),
    );
    const [found] = await (await start({}, { albums: [album({ tracks })] })).albumsById("300");
    expect(found.tracks.map((it) => `${it.medium}-${it.mediumIndex}`)).toEqual([
      "1-1",
      "1-2",
      "2-1",
      "2-2",
    ]);
  });

  test("the default rate stays within the quota", async () =>
    expect((await start({ ratelimit: undefined })).perSecond * 5).toBeLessThanOrEqual(50));

  test("errors with status 200 are errors, and are not cached", async () => {
    const replies = [
      QUOTA,
      fault(700, "Service busy"),
      fault(200, "No permission"),
      { body: { id: 1001 } },
      NO_DATA,
    ];
    const source = await start({}, { interfere: () => replies.shift() });
    await expect(source.tracksById("1001")).rejects.toThrow("error 200: No permission");
    await expect(source.tracksById("1001")).rejects.toThrow("its reply makes no sense");
    expect(await source.tracksById("1001")).toEqual([]);
    expect(await source.tracksById("1001")).toHaveLength(1);
  });

  test("a used-up quota is waited for past its window, and then explained", async () => {
    const source = await start({}, { interfere: () => QUOTA });
    await expect(source.albums("a", "b")).rejects.toThrow("its quota is used up");
    const { requests } = source.server;
    expect(requests.at(-1).time - requests[0].time).toBeGreaterThan(5000);
  });
});

describe("deezerupdate", () => {
  async function library(world) {
    const server = await deezer(world);
    const box = withAlbum(`plugins: [deezer]\ndeezer: { api_url: "${server.url}" }`);
    box.beet("modify", "-y", "title:Ebb", "deezer_track_id=1001", "deezer_track_rank=5");
    box.beet("modify", "-y", "title:Flow", "data_source=Deezer", "mb_trackid=1002");
    return {
      box,
      server,
      ranks: () => box.beet("ls", "-f", "$title $deezer_track_rank", "deezer_track_rank:1.."),
    };
  }

  test("stores present ranks, touches no file, and can be previewed and undone", async () => {
    const albums = [album()];
    const { box, ranks } = await library({ albums });
    const before = box.state();
    const preview = await box.talk(["deezerupdate", "-p"]);
    expect(preview.stdout).toMatch(/deezer_track_rank: 5 -> 2001/);
    expect(box.state()).toEqual(before);

    albums[0].tracks[0].rank = 10_000;
    expect(await box.talk(["deezerupdate"])).toMatchObject({
      status: 0,
      stderr: "deezer: updated 2 of 2 ranks\n",
    });
    expect(ranks()).toEqual(["Ebb 10000", "Flow 2002"]);
    expect(box.beet("ls", "deezer_updated:-1d..")).toHaveLength(2);
    expect(box.state()).toMatchObject({ files: before.files, items: before.items });
    box.beet("undo", "-y");
    expect(box.state()).toEqual(before);
  });

  test("keeps to its query, and says when that has no track from Deezer", async () => {
    const { box, ranks } = await library();
    await box.talk(["deezerupdate", "title:Flow"]);
    expect(ranks()).toEqual(["Ebb 5", "Flow 2002"]);
    expect(box.run(["deezerupdate", "title:Slack"]).stderr).toContain(
      "no tracks with a deezer_track_id",
    );
  });

  test.each([
    [NO_DATA, 0, "Ebb: Deezer has no rank for it"],
    [{ status: 500, body: "" }, 1, "answered with status 500"],
  ])("goes on past a track that gets %j", async (reply, status, message) => {
    const { box, ranks } = await library({
      interfere: ({ url }) => (url.pathname === "/track/1001" ? reply : undefined),
    });
    expect(await box.talk(["deezerupdate"])).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
    expect(ranks()).toEqual(["Ebb 5", "Flow 2002"]);
  });

  test("gives up on a service that is down", async () => {
    const { box, server } = await library({ interfere: () => ({ status: 500, body: "" }) });
    box.album("more/High Water", ["a", "b", "c"]);
    box.beet("import", "-A", "--set", "deezer_track_id=7", "more");
    const { status, stderr } = await box.talk(["deezerupdate"]);
    expect([status, server.requests.length]).toEqual([1, 3]);
    expect(stderr).toContain("updated 0 of 5 ranks, and stopped after 3 failures in a row");
  });
});
