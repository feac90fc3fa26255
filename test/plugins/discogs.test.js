import plugin from "../../plugins/discogs/index.ts";
import { item, sourceOf } from "../support/discogs-deezer.js";
import {
  artist,
  discogs,
  format,
  heading,
  index,
  release,
  TOKEN,
  track,
} from "../support/discogs.js";

async function start(config, world) {
  const server = await discogs(world);
  const source = sourceOf(plugin, server, { user_token: TOKEN, ...config });
  const paths = () => server.requests.map(({ url }) => url.pathname);
  const query = (at = 0) => Object.fromEntries(server.requests[at].url.searchParams);
  return { ...source, server, paths, query };
}

async function albumOf(more, config) {
  const source = await start(config, { releases: [release(more)] });
  return (await source.albumsById("101"))[0];
}

const titles = ({ tracks }) => tracks.map(({ title }) => title);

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
    expect(await source.albumsById("101")).toHaveLength(1);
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
    [TOKEN, 1000],
    [undefined, 2400],
  ])("with the token %s, requests are %i ms apart", async (user_token, gap) => {
    const source = await start({ user_token, ratelimit: undefined });
    await source.albumsById("101");
    const [first, second] = source.server.requests;
    expect(second.time - first.time).toBeGreaterThanOrEqual(gap - 5);
  });

  test("a 429 is waited out, and a lasting one is explained", async () => {
    let refusals = 1;
    const busy = { status: 429, body: { message: "You are making requests too quickly." } };
    const source = await start({}, { interfere: () => (refusals-- > 0 ? busy : undefined) });
    expect(await source.albumsById("101")).toHaveLength(1);
    refusals = Infinity;
    await expect(source.albumsById("102")).rejects.toThrow("try again in a minute");
  });

  test.each([
    "<html>Maintenance</html>",
    { id: 101, title: "No list" },
    { id: 101, title: "", tracklist: [1] },
  ])("the reply %j is an error", async (body) => {
    const source = await start({}, { interfere: () => ({ body }) });
    await expect(source.albumsById("101")).rejects.toThrow("its reply makes no sense");
  });
});

describe("fields", () => {
  test("what Discogs lacks is left out", async () => {
    const { fields } = await albumOf({
      master_id: 0,
      year: 0,
      released: "Unknown",
      country: null,
      styles: undefined,
      genres: null,
      formats: [],
      identifiers: undefined,
      images: undefined,
      labels: [{ name: "Not On Label", catno: "none" }],
    });
    expect(Object.keys(fields).filter((name) => !/artist/.test(name))).toEqual([
      "label",
      "discogs_albumid",
    ]);
    expect(await albumOf({ tracklist: [heading("Draft")] })).toBeUndefined();
  });

  test("a release with no master is its own original", async () => {
    expect((await albumOf({ master_id: undefined, released: "1996-03-14" })).fields).toMatchObject({
      day: 14,
      original_year: 1996,
      original_month: 3,
      original_day: 14,
    });
  });

  test("append_style_genre, separator and strip_disambiguation", async () => {
    const config = { append_style_genre: true, separator: "; ", strip_disambiguation: false };
    expect(await albumOf({}, config)).toMatchObject({
      artist: "Quiet Engine (2)",
      fields: {
        genres: ["Ambient", "Post Rock", "Electronic", "Rock"],
        style: "Electronic; Rock",
        label: "Weir (3)",
      },
    });
  });

  test("artists are joined by the release's own words", async () => {
    const artists = [
      artist("Locks, The (4)", { join: "," }),
      artist("Sluice", { join: "Vs." }),
      artist("Tide (1999)", { join: "," }),
    ];
    expect((await albumOf({ artists })).artist).toBe("The Locks, Sluice Vs. Tide (1999)");
  });

  test.each([
    [{}, ["Quiet Engine", "Q.E.", "Quiet Engine", "Q.E."]],
    [
      { artist: true, artist_credit: false },
      ["Quiet Engine", "Quiet Engine", "Q.E.", "Quiet Engine"],
    ],
    [{ album_artist: true }, ["Q.E.", "Q.E.", "Quiet Engine", "Q.E."]],
  ])("name variations with anv: %j", async (anv, expected) => {
    const album = await albumOf({ artists: [artist("Quiet Engine", { anv: "Q.E." })] }, { anv });
    const [first] = album.tracks;
    expect([
      album.artist,
      album.fields.albumartist_credit,
      first.artist,
      first.fields.artist_credit,
    ]).toEqual(expected);
    for (const it of [album, first])
      expect([it.artist, ...it.artistAliases].sort()).toEqual(["Q.E.", "Quiet Engine"]);
  });

  test("featured artists and other credits on a compilation", async () => {
    const extraartists = [
      artist("Sluice (2)", { id: 8, role: "Vocals, Featuring [Uncredited, Live]" }),
      artist("Locks", { role: "Featuring" }),
      artist("Tide", { role: "Remix, Written-By" }),
      artist("Gate", { role: "Engineer [Mix, Remix, Edit]" }),
    ];
    const album = await albumOf(
      {
        artists: [artist("Various", { id: 194 })],
        extraartists: [
          artist("Buoy", { role: "Lyrics By", tracks: "1, 3 to 4" }),
          artist("Dock", { role: "Arranged By" }),
        ],
        tracklist: ["1", "2", "3", "4"].map((it) =>
          track(it, it, { artists: [artist("Locks")], extraartists }),
        ),
      },
      { featured_string: "ft." },
    );
    expect(album.isVarious).toBe(true);
    expect(album.tracks[0]).toMatchObject({
      artist: "Locks ft. Sluice",
      artistAliases: ["Locks"],
      fields: {
        artists: ["Locks", "Sluice"],
        mb_artistids: ["7", "8"],
        remixers: ["Tide"],
        composers: ["Tide"],
      },
    });
    expect(album.tracks[0].fields.arrangers).toBeUndefined();
    expect(album.tracks.map(({ fields }) => fields.lyricists)).toEqual([
      ["Buoy"],
      undefined,
      ["Buoy"],
      ["Buoy"],
    ]);
  });
});

describe("track lists", () => {
  const works = [
    heading("Tides"),
    heading("Part I"),
    track("1", "Ebb"),
    heading("Part II"),
    index("Suite", [track("2", "Flow"), track("3", "Slack")], { artists: [artist("Locks")] }),
    heading("-"),
    track("4", "Coda"),
  ];

  test("headings and index tracks are no tracks, and index_tracks puts them in titles", async () => {
    const album = await albumOf({ tracklist: works });
    expect(titles(album)).toEqual(["Ebb", "Flow", "Slack", "Coda"]);
    expect(album.tracks.map((it) => it.artist)).toEqual([
      "Quiet Engine",
      "Locks",
      "Locks",
      "Quiet Engine",
    ]);
    expect(titles(await albumOf({ tracklist: works }, { index_tracks: true }))).toEqual([
      "Tides, Part I: Ebb",
      "Tides, Part II, Suite: Flow",
      "Tides, Part II, Suite: Slack",
      "Coda",
    ]);
  });

  test("the parts of one track are merged", async () => {
    const timed = (position, title, duration) => track(position, title, { duration });
    const { tracks } = await albumOf({
      tracklist: [
        timed("1", "Ebb", "1:02:03"),
        index("Medley", [track("2a", "x"), track("2b", "y")], { duration: "7:00" }),
        timed("3.1", "Flow", "2:00"),
        timed("3.2", "Slack", "0:30"),
        timed("4a", "Known", "2:00"),
        timed("4b", "Unknown", "?"),
      ],
    });
    expect(tracks.map((it) => [it.mediumIndex, it.title, it.length])).toEqual([
      [1, "Ebb", 3723],
      [2, "Medley", 420],
      [3, "Flow / Slack", 150],
      [4, "Known / Unknown", undefined],
    ]);
  });

  test("a box set has its discs, their media and their titles", async () => {
    const { tracks } = await albumOf({
      formats: [format("Box Set"), format("Vinyl"), format("CD", 2)],
      tracklist: [
        heading("This Side"),
        track("A", "a"),
        heading("That Side"),
        track("B", "b"),
        heading("Demos"),
        track("CD1-1", "c"),
        track("CD1-2", "d"),
        heading("CD 2"),
        track("CD2-1", "e"),
      ],
    });
    expect(
      tracks.map((it) => [it.medium, it.mediumIndex, it.fields.media, it.fields.disctitle]),
    ).toEqual([
      [1, 1, "Vinyl", undefined],
      [1, 2, "Vinyl", undefined],
      [2, 1, "CD", "Demos"],
      [2, 2, "CD", "Demos"],
      [3, 1, "CD", undefined],
    ]);
  });

  test("tracks without a position of their own still get an id each", async () => {
    const { tracks } = await albumOf({
      tracklist: [track("", "a"), track("1", "b"), track("1", "c")],
    });
    expect(tracks.map(({ id }) => id)).toEqual(["101-#1", "101-1", "101-#3"]);
  });
});
