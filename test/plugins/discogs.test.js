import { item } from "../support/discogs-deezer.js";
import { start } from "../support/discogs-source.js";
import { release, TOKEN, track } from "../support/discogs.js";

describe("searching", () => {
  test("gives the release with its fields, and the year of its master", async () => {
    const [album, ...rest] = await (await start()).albums("Quiet Engine", "Low Water");
    expect(rest).toEqual([]);
    expect(album).toMatchObject({
      id: "101",
      album: "Low Water",
      artist: "Quiet Engine",
      isVarious: false,
    });
    expect(album.fields).toEqual({
      year: 1996,
      month: 3,
      original_year: 1994,
      genres: ["Ambient", "Post Rock"],
      style: "Electronic, Rock",
      label: "Weir",
      catalognum: "WEIR 4",
      barcode: "5012345678900",
      country: "UK",
      cover_art_url: "https://images.invalid/primary",
      albumtype: "LP, Album",
      media: "Vinyl",
      albumartist_credit: "Quiet Engine",
      albumartists: ["Quiet Engine"],
      albumartists_credit: ["Quiet Engine"],
      discogs_albumid: 101,
      discogs_artistid: 7,
      discogs_labelid: 55,
      mb_albumartistid: "7",
      mb_albumartistids: ["7"],
      mb_releasegroupid: "9",
    });
    expect(
      album.tracks.map((it) => [it.id, it.medium, it.mediumIndex, it.fields.track_alt]),
    ).toEqual([
      ["101-A1", 1, 1, "A1"],
      ["101-A2", 1, 2, "A2"],
      ["101-B", 1, 3, "B"],
    ]);
  });

  test("stops at search_limit, and fetches a shared master once", async () => {
    const releases = [101, 102, 103].map((id) => release({ id }));
    const source = await start({ search_limit: 2 }, { releases });
    expect(await source.albums("Quiet Engine", "Low Water")).toHaveLength(2);
    expect(source.paths()).toEqual([
      "/database/search",
      "/releases/101",
      "/masters/9",
      "/releases/102",
    ]);
    expect(await (await start({ search_limit: 500 }, { releases })).albums("", "Low")).toHaveLength(
      3,
    );
  });

  test("sends tags as plain words, without the disc or a various artist", async () => {
    const source = await start();
    await source.albums("Various", 'Don\'t "Stop": NOT Now! (CD 2)', { isVarious: true });
    expect(source.query()).toEqual({ q: "don't stop not now", type: "release", per_page: "5" });
  });

  test("search_query_ascii respells the search", async () => {
    const source = await start({ search_query_ascii: true });
    await source.albums("Quiet Engine", "Smørrebrød");
    expect(source.query().q).toBe("quiet engine smorrebrod");
  });

  test("asks nothing for empty tags", async () => {
    const source = await start();
    expect([await source.albums("", " "), await source.tracks("Quiet Engine", "")]).toEqual([
      [],
      [],
    ]);
    expect(source.paths()).toEqual([]);
  });

  test("narrows by extra_tags in Discogs' spelling, and drops them if they find nothing", async () => {
    const releases = [release(), release({ id: 102, country: "Germany" })];
    const source = await start(
      { extra_tags: ["country", "media", "year", "catalognum", "label"] },
      { releases },
    );
    const ids = async (...items) =>
      (await source.albums("Quiet Engine", "Low Water", { items: items.map(item) })).map(
        ({ id }) => id,
      );
    const german = { country: "DE", media: '12" Vinyl', year: 1996, catalognum: "WEIR 4" };
    expect(await ids({ country: "GB" }, german, german)).toEqual(["102"]);
    expect(source.query()).toMatchObject({
      country: "Germany",
      format: "Vinyl",
      year: "1996",
      catno: "WEIR 4",
    });
    expect(await ids({ year: 2020 })).toEqual(["101", "102"]);
  });

  test("gives a singleton with its album, and no other track", async () => {
    const found = await (await start()).tracks("Quiet Engine", "Flow");
    expect(found).toMatchObject([
      {
        id: "101-A2",
        title: "Flow",
        artist: "Quiet Engine",
        fields: { album: "Low Water", original_year: 1994 },
      },
    ]);
  });

  test("offers a singleton's mixes too", async () => {
    const tracklist = [track("A", "Flow (Locks' Long Remix)"), track("B", "Slack (Flow Dub)")];
    const source = await start({}, { releases: [release({ tracklist })] });
    expect(await source.tracks("Quiet Engine", "Flow")).toMatchObject([{ id: "101-A" }]);
  });
});

describe("ids", () => {
  test.each([
    "101",
    " [r101] ",
    "r101",
    "m9",
    "[m9]",
    "https://www.discogs.com/release/101-Quiet-Engine-Low-Water",
    "https://www.discogs.com/de/release/101?ev=rr",
    "http://discogs.com/Quiet-Engine-Low-Water/release/101",
    "www.discogs.com/master/9-Quiet-Engine-Low-Water",
    "https://api.discogs.com/releases/101",
  ])("%j is the release", async (id) => {
    expect(await (await start()).albumsById(id)).toMatchObject([{ id: "101" }]);
  });

  test("those of other sources cost no request", async () => {
    const source = await start();
    for (const id of [
      "12345678-1234-1234-1234-123456789012",
      "https://www.deezer.com/album/101",
      "https://musicbrainz.org/release/101",
      "https://www.discogs.com/artist/101",
      "",
    ])
      expect([await source.albumsById(id), await source.tracksById(id)]).toEqual([[], []]);
    expect(source.paths()).toEqual([]);
  });

  test("a track is found again by its id, and unknown ids give nothing", async () => {
    const source = await start();
    expect(await source.tracksById("101-a2")).toMatchObject([{ title: "Flow" }]);
    expect(await source.tracksById("101-Z9")).toEqual([]);
    expect([await source.albumsById("5"), await source.albumsById("m5")]).toEqual([[], []]);
  });
});

describe("the service", () => {
  test("without a token, one warning says how to get one, and ids still work", async () => {
    const source = await start({ user_token: undefined });
    expect([await source.albums("a", "b"), await source.tracks("a", "b")]).toEqual([[], []]);
    expect(source.warnings).toEqual([
      expect.stringMatching(/settings\/developers.*discogs\.user_token/),
    ]);
    const [{ album, fields }] = await source.albumsById("101");
    expect([album, "cover_art_url" in fields]).toEqual(["Low Water", false]);
  });

  test("a failure is given with Discogs' own reason", async () => {
    const slow = { status: 500, body: { message: "Query time\u001b exceeded." } };
    const source = await start({}, { interfere: () => slow });
    await expect(source.albums("a", "b")).rejects.toThrow("status 500: Query time  exceeded.");
  });

  test("a key and a secret stand for a token", async () => {
    const source = await start({ user_token: undefined, apikey: "aKey", apisecret: "aSecret" });
    expect(await source.albums("Quiet Engine", "Low Water")).toHaveLength(1);
  });

  test("a bad token is named as the cause, and never shown", async () => {
    const refused = await (await start({ user_token: "stale" })).albums("a", "b").catch(String);
    const malformed = await start({ user_token: "stale\ntoken" }).catch(String);
    expect(refused).toMatch(/refused the credentials; set discogs.user_token/);
    expect(malformed).toMatch(/config.yaml:1: discogs.user_token: it holds a space/);
    expect(refused + malformed).not.toContain("stale");
  });

  test.each([
    [{ extra_tags: ["tracks"] }, 'cannot search by "tracks"'],
    [{ api_url: "api.example" }, "starts with https://"],
    [{ ratelimit: 0 }, "above 0"],
  ])("the config %j is refused", (config, message) =>
    expect(start(config)).rejects.toThrow(message),
  );

  test.each([
    [TOKEN, 60],
    [undefined, 25],
  ])("with the token %s, it sends %i requests a minute", async (user_token, most) =>
    expect((await start({ user_token, ratelimit: undefined })).perSecond * 60).toBeCloseTo(most),
  );

  test("a 429 is waited out, and a lasting one is explained", async () => {
    let refusals = 1;
    const busy = { status: 429, body: { message: "You are making requests too quickly." } };
    const source = await start({}, { interfere: () => (refusals-- > 0 ? busy : undefined) });
    expect(await source.albumsById("101")).toHaveLength(1);
    refusals = Infinity;
    await expect(source.albumsById("102")).rejects.toThrow("try again in a minute");
  });

  test.each([
    "",
    "<html>Maintenance</html>",
    { id: 101, title: "No list" },
    { id: 101, title: "", tracklist: [1] },
  ])("the reply %j is an error", async (body) => {
    const source = await start({}, { interfere: () => ({ body }) });
    await expect(source.albumsById("101")).rejects.toThrow("its reply makes no sense");
  });
});
