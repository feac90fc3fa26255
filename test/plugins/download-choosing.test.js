import fc from "fast-check";
import { aggregated } from "../../plugins/download/aggregate.ts";
import { checked, Choices, readConditions } from "../../plugins/download/choices.ts";
import { fillHook, parseHook } from "../../plugins/download/hook-words.ts";
import { settled } from "../../plugins/download/leftovers.ts";
import { readProfileCond } from "../../plugins/download/profile-cond.ts";
import { narrowed, ranked } from "../../plugins/download/ranking.ts";
import { rewritten, searchTexts } from "../../plugins/download/search-text.ts";
import { readLength, readList, readSearch, readTable } from "../../plugins/download/wishes.ts";
import { file, offer } from "../support/download.js";

const choices = (layer = {}) => new Choices(checked(layer));
const EBB = { kind: "track", artist: "Quiet Engine", title: "Ebb", length: 200 };

function order(offers, layer, more) {
  const judging = { wish: EBB, choices: choices(layer), ...more };
  const all = offers.flatMap((it) => narrowed(judging, it));
  return ranked(judging, all).map((it) => it.user);
}

test.each([
  ["Foo Bar", false, { kind: "track", title: "Foo Bar" }],
  ["Foo - Bar", false, { kind: "track", artist: "Foo", title: "Bar" }],
  ["Foo\u00a0–\u00a0Bar", false, { kind: "track", artist: "Foo", title: "Bar" }],
  ["Foo - Bar", true, { kind: "album", artist: "Foo", album: "Bar" }],
  ["A - T, too, length=42", false, { kind: "track", artist: "A", title: "T, too", length: 42 }],
  ["artist=AR, title=T, album=AL", false, { kind: "track", artist: "AR", title: "T", album: "AL" }],
  ["artist=AR,album=AL", false, { kind: "album", artist: "AR", album: "AL" }],
])("the search %s", (text, isAlbum, wish) => expect(readSearch(text, isAlbum).wish).toEqual(wish));

test("tables, lengths and lists", () => {
  const rows = readTable(
    "Wer,Was,Album\nA,T,L\nA,,L\n",
    "x.csv",
    choices({ "artist-col": "wer", "title-col": "Was" }),
  );
  expect(rows.map(({ wish }) => [wish.kind, wish.artist])).toEqual([
    ["track", "A"],
    ["album", "A"],
  ]);
  expect(() => readTable("title\nT\n", "x.csv", choices({ "artist-col": "who" }))).toThrow(/"who"/);
  expect(["3:20", "200", "200000", "soon"].map((it) => readLength(it))).toEqual([
    200,
    200,
    200,
    undefined,
  ]);
  expect(readLength("1:04:35.500", "h:m:s.ms")).toBe(3875.5);
  expect(
    readList(`artist=A,album=L format=mp3;br>128 "br >= 320"\na:"A - L"\nA - Don't`, "x"),
  ).toEqual([
    {
      input: "artist=A,album=L",
      line: 1,
      layer: { format: "mp3", "min-bitrate": "129", "pref-min-bitrate": "320" },
    },
    { input: "A - L", line: 2, layer: { album: "yes" } },
    { input: "A - Don't", line: 3, layer: {} },
  ]);
  expect(readList("artist=A, title=T", "x")[0].input).toBe("artist=A, title=T");
  expect(() => readList('\n"A - T" loud>3', "x")).toThrow(/x:2: "loud>3" is no condition/);
});

test("conditions filter, and preferences rank", () => {
  const one = (user, name, more) => offer(user, [file(name, { length: 200, ...more })]);
  const offers = [
    one("live", "Ebb (live).mp3", { bitrate: 320 }),
    one("long", "Ebb.mp3", { bitrate: 320, length: 210 }),
    one("flac", "Ebb.flac"),
    one("thin", "Ebb.mp3", { bitrate: 128 }),
    one("best", "Ebb.mp3", { bitrate: 320 }),
    one("loop", "Ebb.mp3", { length: 3600 }),
    one("pebble", "Pebble.mp3"),
  ];
  expect(order(offers)).toEqual(["best", "thin", "flac", "long", "live"]);
  expect(order(offers, { pref: "format=flac" })[0]).toBe("flac");
  const cond = "br>=320; lt=3; banned-users=Live";
  expect(order(offers, { cond })).toEqual(["best", "flac"]);
  expect(order(offers, { cond, "strict-conditions": "yes" })).toEqual(["best"]);
  const failures = (user) => ({ best: 1, thin: 2 })[user] ?? 0;
  expect(order(offers, {}, { failures })).toEqual(["flac", "long", "live", "best"]);
});

test("albums are told apart by their lengths", () => {
  const album = (user, folder, ...lengths) =>
    offer(
      user,
      lengths.map((length, at) => file(`${at}.mp3`, { length })),
      { folder },
    );
  const offers = [
    album("a", "x\\Rare", 50, 60, 70),
    album("a", "x\\Quiet Engine - 1994 - Low Water [FLAC]", 100, 200, 300),
    album("b", "lw", 101, 199, 302),
  ];
  expect(aggregated({ kind: "album", artist: "Quiet Engine" }, offers, choices())).toMatchObject([
    { wish: { album: "Low Water" }, users: 2 },
  ]);
});

test("only a copy that came after a download counts as its import by hand", () => {
  const entry = { wish: EBB, token: "d1", state: "downloaded", isDue: false, changed: 1000 };
  const stateWith = (added, more) => {
    const items = [{ ...EBB, id: 1, added }];
    const library = { pick: () => items, byIds: () => items, having: () => new Map() };
    return settled(library, "/nowhere", [{ ...entry, ...more }])[0].state;
  };
  expect([stateWith(1000.5), stateWith(1060)]).toEqual(["cancelled", "imported"]);
  for (const more of [{ isDue: true }, { paths: ["/out/Ebb.mp3"] }])
    expect(stateWith(1060, more)).toBe("downloaded");
});

test("search options", () => {
  const wish = { kind: "track", artist: "A/B feat. C", title: "Ebb [HD] xx", album: "L" };
  const asked = choices({
    "remove-ft": "yes",
    "remove-brackets": "yes",
    regex: "T:(x)+;$1",
    desperate: "yes",
  });
  expect(searchTexts(rewritten(wish, asked), asked)).toEqual([
    "A B Ebb x",
    "A B L",
    "Ebb x",
    "L",
    "A B",
  ]);
});

test("a profile's condition", () => {
  const facts = { "input-type": "csv", "download-mode": "album", interactive: false };
  const holds = (text) => readProfileCond(text)(facts);
  expect(holds('interactive && download-mode == "album"')).toBe(false);
  expect(holds('input-type != "csv" && interactive || !(interactive)')).toBe(true);
  expect(() => holds("(".repeat(1e6))).toThrow("longer than 1,000 characters");
  expect(() => holds("process.exit()")).toThrow(/process is out of place/);
});

test("a name stays one word of an on-complete command", () => {
  const hook = parseHook("1:a:tell 'got {title}' {artist}");
  expect(hook).toMatchObject({ outcome: "Downloaded", isForAlbums: true });
  expect(fillHook(hook, { title: "$(x) {artist}", artist: "a b" })).toEqual([
    "tell",
    "got $(x) {artist}",
    "a b",
  ]);
  expect(() => fillHook(hook, { artist: "--force" })).toThrow(/option/);
  for (const text of ["sh -c 'echo {title}'", "s:echo", "{path}", "ssh x echo {title}", "a {b}"])
    expect(() => parseHook(text)).toThrow();
  expect(parseHook(`sh -c 'echo "$1"' hook {title}`).words).toHaveLength(5);
});

test("the parsers answer any text with a result or a plain error", () => {
  const piece = fc.constantFrom(
    ...'br > = ; , " a: 1 - ( ) ! && title interactive constructor'.split(" "),
    " ",
    "\n",
  );
  const parsers = [
    (it) => readConditions(it, ""),
    readProfileCond,
    parseHook,
    (it) => readSearch(it, false),
    (it) => readList(it, "x"),
  ];
  const faultOf = (parse, text) => {
    try {
      return parse(text) && "none";
    } catch (error) {
      return error.name;
    }
  };
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      for (const parse of parsers)
        expect(faultOf(parse, pieces.join(""))).toMatch(/^(none|(User)?Error)$/);
    }),
    { seed: 9, numRuns: 300 },
  );
});
