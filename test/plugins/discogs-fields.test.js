import { albumOf, titles } from "../support/discogs-source.js";
import { artist, format, heading, index, track } from "../support/discogs.js";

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
