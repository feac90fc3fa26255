// The pure parts of playlists: files, matching, the diff and the mixing.
import fc from "fast-check";
import { entryFrom } from "../../plugins/playlist/columns.ts";
import { diff } from "../../plugins/playlist/diff.ts";
import { render } from "../../plugins/playlist/formats.ts";
import { guessNames } from "../../plugins/playlist/matching.ts";
import { randomFrom, shuffled, spread } from "../../plugins/playlist/mixing.ts";
import { applyChanges } from "../../plugins/playlist/playlistify.ts";
import { inFile } from "../../plugins/playlist/playlistify-file.ts";
import { readListings } from "../../plugins/playlist/reading.ts";
import { trackSimilarity } from "../../src/match/fuzzy.ts";
import { TrackIndex } from "../../src/match/track-index.ts";
import { decodeText } from "../../src/system/text-file.ts";

function read(name, content) {
  const readText = () => decodeText(Buffer.from(content)).text;
  return readListings(
    { host: { readText }, spelling: () => ({ base: "/music" }) },
    `/lists/${name}`,
  );
}

const CAFE = { title: "Café, Lights", artist: "Quiet Engine", length: 201 };
const CLEAN = 'Track Name,Artist Name(s),Track Duration (ms)\n"Café, Lights",Quiet Engine,201000\n';

test.each([
  ["clean", CLEAN],
  ["with a mark", `\ufeff${CLEAN}`],
  [
    "in UTF-16 with tabs",
    Buffer.from("\ufeffTitle\tArtist\tTime\r\nCafé, Lights\tQuiet Engine\t3:21\r\n", "utf16le"),
  ],
  [
    "in Windows-1252 with semicolons",
    Buffer.from("sep=;\nTITEL;INTERPRET;DAUER\nCafé, Lights;Quiet Engine;201,0\n;;\n", "latin1"),
  ],
  ["under a title", `"My 12" songs",,\n\n,,\n${CLEAN}\n\n`],
  ["under a title that is a heading", `Album\n${CLEAN}`],
  [
    "with stray spaces",
    ' artist , track_name ,duration_ms\n Quiet Engine , "Café, Lights" ,"201,000"',
  ],
  ["with its headings twice", CLEAN.split("\n")[0] + "\n" + CLEAN],
])("a CSV %s is read", (_, content) => {
  expect(read("a.CSV", content)).toEqual([{ name: "a", entries: [CAFE] }]);
});

test.each([
  ["a.csv", "one,two\n1,2\n", 'has no row of headings, such as "title"'],
  ["a.csv", "title,artist\n\nCafé, Lights,Quiet Engine\n", "a.csv:3: the row has more cells"],
  ["a.csv", 'title,artist\na,b\n"Ebb,Quiet Engine\nc,d\n', "a.csv:3: a quote is never closed"],
  ["a.csv", "Ebb,Quiet Engine\nSong,Yes\nFlow,Quiet Engine\n", "has no row of headings"],
  ["a.csv", 'title,artist\n"Ebb,Quiet Engine\n12" mix,b\n', "a.csv:2: a quote is never closed"],
  ["a.csv", "artist,album\nAnn,Sea\n", "names no track"],
  ["a.txt", "Dear Ann,\nhow are you?\n", "is no playlist; expected M3U"],
  ["a.m3u", "a\n".repeat(250_001), "over the limit of 250,000 entries"],
  ["a.m3u", "\n".repeat(4_000_001), "over the limit of 4,000,000 lines"],
  ["a.json", JSON.stringify({ playlists: Array(10_001).fill(1) }), "limit of 10,000 playlists"],
  ["a.xspf", "<playlist><track/></playlist>", "no <trackList>"],
  ["a.xlsx", "PK\x03\x04\0\0", "is no text file"],
  ["a.json", '{\n"tracks": []\n"name": "a"}', "a.json:3: this is not JSON"],
  ["a.json", '{"tracks": [{"title": "a"}, {"x": 1}]}', 'track 2 has no "title"'],
  ["a.xspf", "<playlist>\n<title></playlist>", "a.xspf:2: this is not well-formed XML"],
  ["a.xspf", "<gpx/>", "is no XSPF playlist"],
])("a bad %s names its cause %#", (name, content, cause) => {
  expect(() => read(name, content)).toThrow(cause);
});

test.each([
  [
    "JSPF",
    { playlist: { track: [{ title: CAFE.title, creator: CAFE.artist, duration: 201000 }] } },
  ],
  ["with other keys and blank rows", { " Tracks ": [{}, { Track: CAFE }, { title: "" }] }],
  ["a list of lists", [{ name: "One", tracks: [CAFE] }]],
  ["a bare list", [{ Title: CAFE.title, Artist: CAFE.artist, Length: 201 }]],
  [
    "Spotify's",
    {
      items: [
        null,
        { item: { name: CAFE.title, artists: [{ name: CAFE.artist }], duration_ms: 201000 } },
      ],
    },
  ],
  ["Playlistify's", { playlists: [{ id: "1", song_ids: [7] }], songs: [{ id: "7", ...CAFE }] }],
])("JSON as %s is read", (_, data) => {
  expect(read("a.json", JSON.stringify(data))[0].entries).toEqual([CAFE]);
});

test("Exportify's CSV is read in any language, by the order of its columns", () => {
  const row = (cells) => Array.from({ length: 17 }, (_, at) => cells[at] ?? "x").join();
  const names = row({
    0: "URI 1",
    1: "曲",
    2: "URI 2",
    3: "人",
    4: "URI 3",
    5: "盤",
    6: "URI 4",
    12: "長",
    16: "ISRC",
  });
  const cells = row({ 0: "spotify:track:a", 1: "Ebb", 3: "Ann", 5: "Sea", 12: 9000, 16: "GB1" });
  expect(read("a.csv", `${names}\n${cells}`)[0].entries).toEqual([
    {
      location: "spotify:track:a",
      title: "Ebb",
      artist: "Ann",
      album: "Sea",
      length: 9,
      isrc: "GB1",
    },
  ]);
});

const SAVINGS = [
  (text) => text,
  (text) => `\ufeff\n${text.replaceAll("\n", " \r\n\r\n ")}`,
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(text.replaceAll("–", "\x96").replaceAll("\n", "\r"), "latin1"),
];
const EBB = { artist: "Ann", title: "Café" };

test.each([
  [
    "a.m3u",
    '#extm3u\n#extinf:9,Ann – Café\n/m/é.mp3\n"/m/b c.mp3"\nfile:///m/b%20c.mp3',
    [
      { ...EBB, length: 9, location: "/m/é.mp3" },
      { location: "/m/b c.mp3" },
      { location: "/m/b c.mp3" },
    ],
  ],
  [
    "a.pls",
    "[Playlist]\nFile2=b.mp3\nFILE1 = /m/é.mp3\ntitle1=Ann - Café\nLength1=-1\n[playlist]\nFile1=c.mp3",
    [{ ...EBB, location: "/m/é.mp3" }, { location: "/lists/b.mp3" }, { location: "/lists/c.mp3" }],
  ],
  [
    "a.txt",
    "# mine\n1. Ann – Café\n10 Years - Ebb\n01 - Flow.mp3\n- spotify:local:Ann::Low+Tide:9",
    [
      EBB,
      { artist: "10 Years", title: "Ebb" },
      { location: "/lists/01 - Flow.mp3" },
      { artist: "Ann", title: "Low Tide", length: 9, location: "spotify:local:Ann::Low+Tide:9" },
    ],
  ],
  ["a.txt", "Name\tArtist\nCafé\tAnn", [EBB]],
  ["a.m3u", '[\n{"title": "Café", "artist": "Ann"}]', [EBB]],
  [
    "a.xml",
    '<?xml version="1.0"?>\n<playlist><trackList/><trackList>\n<track/><track><Title/><title>Café\n</title><creator>Ann</creator></track></trackList></playlist>',
    [EBB],
  ],
])("%s reads alike however it was saved %#", (name, text, entries) => {
  for (const saved of SAVINGS) expect(read(name, saved(text))).toEqual([{ name: "a", entries }]);
});

test("what Excel has made of a length is no length, and a name tells what it can", () => {
  expect(
    [
      "3:35",
      "1:02:03",
      "03:35:00",
      "215000",
      "n/a",
      "２１５ s",
      "3.20",
      "1,385.5",
      "1.385,5",
      "1 385",
      "1714564800",
    ].map((seconds) => entryFrom({ title: "a", seconds }).length),
  ).toEqual([
    215,
    3723,
    undefined,
    215,
    undefined,
    215,
    undefined,
    1385.5,
    1385.5,
    1385,
    undefined,
  ]);
  expect(
    ["/m/Ann/Sea/01 Ebb.mp3", "C:\\x\\Ann - Sea - 02 - Ebb.flac", "/m/Ann/Sea/1979.mp3"].map(
      guessNames,
    ),
  ).toEqual([
    { artist: "Ann", album: "Sea", title: "Ebb" },
    { artist: "Ann", album: "Sea", title: "Ebb" },
    { artist: "Ann", album: "Sea", title: "1979" },
  ]);
});

const text = fc
  .string({ unit: fc.constantFrom(..."aé=+-@'\",;<&%# \n\t日"), minLength: 1 })
  .filter((it) => it === it.trim());

test.each(["m3u8", "xspf", "json", "csv"])("%s gives back what was written", (format) => {
  const location = fc.oneof(
    text.map((it) => `/m/${it}.mp3`),
    fc.constantFrom("spotify:track:x", undefined),
  );
  const entry = fc.record(
    { title: text, artist: text, album: text, location, length: fc.integer({ min: 1, max: 9999 }) },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(
      fc.array(entry, { maxLength: 4 }),
      fc.constantFrom("/lists", undefined),
      (entries, folder) => {
        expect(
          read(`a.${format}`, render({ name: "a", entries }, format, folder))[0].entries,
        ).toEqual(entries);
      },
    ),
  );
});

test.each(["m3u8", "xspf", "json", "csv"])("%s keeps a path that is not UTF-8", (format) => {
  const entries = [{ location: "/m/caf\udce9.mp3" }];
  expect(read(`a.${format}`, render({ name: "a", entries }, format))[0].entries).toEqual(entries);
});

/** A file is read into entries that can be written again, or is refused by its name. */
function expectReadOrRefused(name, content) {
  let listings;
  try {
    listings = read(name, content);
  } catch (error) {
    return expect([error.name, error.message.slice(0, 8)]).toEqual(["UserError", "/lists/a"]);
  }
  for (const listing of listings) {
    const again = read("a.m3u", render(listing, "m3u"))[0].entries;
    expect(again).toHaveLength(listing.entries.length);
  }
}

test("a damaged file is read, or refused by its name", () => {
  fc.assert(
    fc.property(
      fc.constantFrom("m3u", "xspf", "json", "csv"),
      fc.nat(),
      fc.nat(9),
      text,
      (format, at, cut, put) => {
        const whole = render({ name: "a", entries: [{ ...CAFE, location: "/m/a.mp3" }] }, format);
        const place = at % whole.length;
        expectReadOrRefused(`a.${format}`, whole.slice(0, place) + put + whole.slice(place + cut));
      },
    ),
    { numRuns: 400 },
  );
});

test("and so is any run of the formats' words, and any JSON with their keys", () => {
  const words = fc.constantFrom(
    ...'aé1 \n\n\n\t\r,;"\\/.%#=[]{}<\0\u2028',
    ...["#EXTINF:", "#CHARD-TRACK:", "#CHARD-NO-FILE", "[playlist]", "File1=", "Title1=", "title"],
    ...[" - ", ".mp3", "%00", "%e9", "~/", "C:\\", "file://", "spotify:local:", "path"],
  );
  const run = fc.string({ unit: words, maxLength: 14, size: "max" });
  const key = fc.constantFrom(
    ...["tracks", "track", "playlists", "playlist", "songs", "song_ids", "id", "title", "name"],
    ...["location", "identifier", "length", "artists", "__proto__", "toString"],
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 5 },
      fc.oneof(run, fc.constantFrom(null, true, -1, 1e99)),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(key, tie("value"), { maxKeys: 3 }),
    ),
  }));
  const name = fc.constantFrom("a.m3u", "a.pls", "a.txt", "a.csv");
  fc.assert(fc.property(name, run, (...args) => void expectReadOrRefused(...args)));
  fc.assert(fc.property(value, (it) => void expectReadOrRefused("a.json", JSON.stringify(it))));
});

describe("a change file", () => {
  function applied(...changes) {
    const playlists = [{ ID: "1", owner_id: "1", songIds: ["1"] }, {}];
    const collection = inFile({ Users: [{ id: "1" }], songs: [{ id: 1 }], playlists }, "in.json");
    applyChanges(collection, changes, "changes.json");
    return collection.finish().playlists;
  }
  const newList = (playlist, user_id = "1") => ({
    action: "add_playlist_to_user",
    data: { user_id, playlist },
  });

  test("may have keys in any case, stray spaces and blank rows", () => {
    expect(
      applied(null, { Action: " Add_Song", Data: { playlistId: "1 ", SONG_ID: "1" } }),
    ).toEqual([{ id: "1", owner_id: "1", song_ids: ["1", 1] }]);
  });

  test.each([
    [{ action: "remove_playlist", playlist_id: 3 }, 'there is no playlist "3"'],
    [{ action: "add_song", playlist_id: "1", song_id: "9" }, 'there is no song "9"'],
    [newList({ id: "1", song_ids: ["1"] }), 'there is already a playlist "1"'],
    [newList({ id: "6", song_ids: [] }), "at least one song"],
    [newList({ id: "6", song_ids: ["1"] }, "7"), 'there is no user "7"'],
    [{ action: "remove_playlists" }, 'did you mean "remove_playlist"'],
  ])("is refused for %j", (change, cause) => {
    expect(() => applied(change)).toThrow(cause);
  });
});

describe("the index", () => {
  const tracks = [
    { title: "Café Lights", artist: "The Harbour Band", album: "Best Of", length: 200 },
    { title: "Café Lights", artist: "The Harbour Band", album: "Low Water", length: 202 },
    {
      title: "Café Lights (Live)",
      artist: "The Harbour Band",
      length: 260,
      isrc: "GB-AAA-94-00001",
    },
    { title: "Intro", artist: "Quiet Engine", length: 60 },
    { title: "Intro", artist: "Paper Moth", length: 90, isrc: "XX0000000000" },
    { title: "Nameless", artist: "", length: 100 },
  ];
  const index = new TrackIndex(tracks);
  test.each([
    [{ title: "別の題", isrc: "gbaaa9400001" }, 2, "isrc"],
    [
      { title: "Cafe Lights - 2011 Remaster", artist: "Harbour Band, Guest", length: 199 },
      0,
      "name",
    ],
    [
      { title: "Café Lights", artist: "Guest, The Harbour Band", album: "Low Water (Deluxe)" },
      1,
      "name",
    ],
    [{ title: "Café Lights", artist: "The Harbour Band", length: 212 }, 1, "fuzzy"],
    [{ title: "Café Light", artist: "Harbour Band", length: 200 }, 0, "fuzzy"],
    [{ title: "Café Lights", artist: "Harbor Band", length: 200 }, 0, "fuzzy"],
    [{ title: "Café Lights", artist: "The Harbour Band", length: 290 }, -1],
    [{ title: "Intro", artist: "Someone Else", isrc: "XX0000000000" }, -1],
    [{ title: "Intro" }, -1],
    [{ title: "Intro", length: 91 }, 4, "fuzzy"],
    [{ title: "Nameless", artist: "Anyone" }, -1],
    [{ title: "Nameless", artist: "Anyone", length: 101 }, 5, "fuzzy"],
  ])("%j is track %i", (wanted, ...[at, method]) => {
    const match = index.find(wanted);
    expect([tracks.indexOf(match?.track), match?.method]).toEqual([at, method]);
  });

  test.each([
    ["Prelude and Fugue in D major", "Prelude and Fugue in C major"],
    ["Prelude and Fugue in C minor", "Prelude and Fugue in C major"],
    ["Shine On Over the Long Water, Part Two", "Shine On Over the Long Water, Part One"],
    ["The Harbour, Act 2 Scene 1", "The Harbour, Act 1 Scene 2"],
    ["Symphony No. 7: V. Allegro", "Symphony No. 7: I. Allegro"],
    ["Stay", "Stay (With Me)"],
  ])("%s is not %s", (title, other) => {
    expect(
      new TrackIndex([{ title: other, artist: "a" }]).find({ title, artist: "a" }),
    ).toBeUndefined();
  });

  test("scores as comparing with every track would", () => {
    const word = fc.string({ unit: fc.constantFrom(..."abc"), minLength: 1, maxLength: 3 });
    const track = fc.record({
      title: word.map((it) => `Long road ${it}`),
      artist: word.map((it) => `Quiet engines ${it}`),
      length: fc.integer({ min: 100, max: 130 }),
    });
    fc.assert(
      fc.property(fc.array(track, { maxLength: 12 }), track, (all, wanted) => {
        const best = Math.max(0, ...all.map((it) => trackSimilarity(wanted, it)));
        expect(new TrackIndex(all).find(wanted)?.score ?? 0).toBeCloseTo(best >= 0.85 ? best : 0);
      }),
      { numRuns: 300 },
    );
  });
});

test("a diff adds what is wanted in its place, removes only its own, and then has nothing to do", () => {
  const id = fc.constantFrom(..."abcdefgh");
  const state = fc.constantFrom("added", "sending", "found", "dropped");
  const sides = fc.record({
    wanted: fc.array(id),
    contents: fc.array(fc.option(id, { nil: undefined })),
    held: fc.array(fc.tuple(id, state)).map((it) => new Map(it)),
    spared: fc.array(id, { maxLength: 2 }).map((it) => new Set(it)),
  });
  const rules = fc.record({
    removes: fc.constantFrom("nothing", "own", "extra", "all"),
    restores: fc.boolean(),
  });
  fc.assert(
    fc.property(sides, rules, (sides, rules) => {
      const { removals, insertions, holdings, leftOut } = diff(sides, rules);
      const contents = sides.contents.filter(
        (it) => !removals.includes(it) && rules.removes !== "all",
      );
      const held = new Map(
        [...sides.held, ...holdings, ...removals.map((it) => [it, null])].reverse(),
      );
      for (const { position, ids } of insertions) {
        expect([position <= contents.length, ids.some((it) => contents.includes(it))]).toEqual([
          true,
          false,
        ]);
        contents.splice(position, 0, ...ids);
      }
      expect(sides.wanted.filter((it) => !contents.includes(it) && !leftOut.includes(it))).toEqual(
        [],
      );
      if (rules.removes === "all") return expect(contents).toEqual([...new Set(sides.wanted)]);
      if (rules.restores) expect(leftOut).toEqual([]);
      if (rules.removes !== "extra")
        for (const it of removals)
          expect([rules.removes, sides.held.get(it), sides.spared.has(it)]).toEqual([
            "own",
            expect.stringMatching(/added|sending/),
            false,
          ]);
      const again = diff({ ...sides, contents, held }, rules);
      expect([again.removals, again.insertions]).toEqual([[], []]);
    }),
    { numRuns: 500 },
  );
  const between = {
    wanted: [..."abcde"],
    contents: ["x", "b", undefined, "d"],
    held: new Map(),
    spared: new Set(),
  };
  expect(diff(between, { removes: "own" }).insertions).toEqual([
    { position: 1, ids: ["a"] },
    { position: 3, ids: ["c"] },
    { position: 6, ids: ["e"] },
  ]);
});

test("artists are kept apart wherever that can be done, and weights count", () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(..."aaabbc")), (artists) => {
      const placed = spread(artists.map((artist) => ({ artist }))).map((it) => it.artist);
      const most = Math.max(...[..."abc"].map((one) => artists.filter((it) => it === one).length));
      expect(placed.toSorted()).toEqual(artists.toSorted());
      expect(placed.filter((it, at) => it === placed[at - 1])).toHaveLength(
        Math.max(0, 2 * most - artists.length - 1),
      );
    }),
  );
  const random = randomFrom("a");
  const firsts = Array.from(
    { length: 2000 },
    () => shuffled([{ weight: 1 }, { weight: 3 }], random)[0].weight,
  );
  expect(firsts.filter((it) => it === 3).length / 2000).toBeCloseTo(0.75, 1);
});
