import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { PROGRAM, Sandbox, withAlbum } from "../support/sandbox.js";

function collection(config = "") {
  const box = new Sandbox(config);
  box.album("inbox/Été", ["Café", "Cafe\u0301 noir", "cafe", "ΟΔΟΣ"], {
    artist: "The Air",
    artist_sort: "Air, The",
    year: 1994,
    genres: ["Rock", "Pop"],
  });
  box.album("inbox/100%", ["a_b", "Back\\slash"], { artist: "air", year: 2001 }, "flac");
  box.beet("import", "-A", "inbox");
  box.beet("import", "-As", box.track("single.ogg", { title: "Alone", artist: "Zed" }));
  box.beet("modify", "-yaI", "Été", "mood=calm", "rating=4");
  box.beet("modify", "-y", "title:noir", "mood=dark", "rating=10");
  return box;
}

test("the query language", () => {
  const box = collection("plugins: types\ntypes:\n  rating: int");
  const titles = (...query) =>
    box.beet("ls", "-f", "$title", "--", ...query).map((it) => it.normalize());
  const cases = [
    [["CAFÉ"], ["Café", "Café noir"]],
    [["cafe\u0301"], ["Café", "Café noir"]],
    [["cafe"], ["cafe"]],
    [["οδος"], ["ΟΔΟΣ"]],
    [["title:=Cafe\u0301"], ["Café"]],
    [["title:~CAFÉ NOIR"], ["Café noir"]],
    [["artist:=~AIR"], ["a_b", "Back\\slash"]],
    [["title::(?i)\\Acaf\\w\\Z"], ["Café", "cafe"]],
    [["_"], ["a_b"]],
    [["%", "k\\s"], ["Back\\slash"]],
    [
      ["genre:pop", "-track:2..", ",", "singleton:true"],
      ["Café", "Alone"],
    ],
    [["mood:calm"], ["Café", "cafe", "ΟΔΟΣ"]],
    [["^mood:calm", "year:1..1999"], ["Café noir"]],
    [["rating:5.."], ["Café noir"]],
    [
      ["rating:1..", "rating-", "track-"],
      ["Café noir", "ΟΔΟΣ", "cafe", "Café"],
    ],
    [
      ["added:-1d..", "length:..0:01", "format:flac", "title-"],
      ["Back\\slash", "a_b"],
    ],
    [["added:..-1d"], []],
    [["music/air/100%"], ["a_b", "Back\\slash"]],
    [["path:Non-Album"], ["Alone"]],
    [["path:The Air/E\u0301te\u0301", "track:1"], ["Café"]],
    [["path:music/ai"], []],
    [["path::ogg$"], ["Alone"]],
    [
      ["albumtotal:0", "filesize:1..", "track:1"],
      ["a_b", "Café"],
    ],
    [["artpath::.", "'; DROP TABLE items; --:x"], []],
    [Array(3000).fill(["alone", ","]).flat(), ["Alone"]],
  ];
  for (const [query, expected] of cases)
    expect([query.slice(0, 5), titles(...query)]).toEqual([query.slice(0, 5), expected]);
  expect(box.beet("ls", "-af", "$album", "title:noir")).toEqual(["Été"]);
  expect(box.beet("ls", "-af", "$album", "title:noir", "title:=cafe")).toEqual([]);
  expect(box.refused("ls", "year:abc")).toContain("invalid query year:abc: expected a number");
  expect(box.refused("ls", "comp:maybe")).toContain("expected true or false");
});

test("listings, JSON, stats and fields", () => {
  const box = collection();
  expect(
    box.beet(
      "ls",
      "-f",
      "$track $genre|$mood|%ifdef{rating,yes,no}|$singleton|$artpath",
      "track:1",
    ),
  ).toEqual(["01 |$mood|no|False|", "01 Rock; Pop|calm|yes|False|"]);
  expect(JSON.parse(box.beet("ls", "--json", "title:=cafe").join(""))).toMatchObject([
    {
      title: "cafe",
      genres: ["Rock", "Pop"],
      comp: false,
      mood: "calm",
      path: "~/music/The Air/Été/03 cafe.mp3",
    },
  ]);
  expect(JSON.parse(box.beet("ls", "-a", "--json").join("")).map(({ path }) => path)).toEqual([
    "~/music/air/100%",
    "~/music/The Air/Été",
  ]);
  expect(JSON.parse(box.beet("ls", "--json", "nothing").join(""))).toEqual([]);
  const bytes = box.tree().reduce((sum, name) => sum + box.read(`music/${name}`).length, 0);
  expect(box.beet("stats", "-e")).toEqual(
    expect.arrayContaining([
      "Tracks: 7",
      "Artists: 3",
      "Albums: 2",
      expect.stringContaining(`(${bytes} bytes)`),
    ]),
  );
  expect(box.beet("fields").slice(-6)).toEqual([
    "Item flexible attributes:",
    "  mood",
    "  rating",
    "Album flexible attributes:",
    "  mood",
    "  rating",
  ]);
});

test("namesakes are told apart without a query for each track", () => {
  const box = new Sandbox(
    "import:\n  duplicate_action: keep\npaths:\n  default: $album%aunique{}/$title%tunique{}\n  singleton: $title%sunique{}",
  );
  box.album("inbox/a/Twice", ["Same", "Same"], { year: 1999 });
  box.album("inbox/b/Twice", ["Other"], { year: 2019 });
  box.beet("import", "-A", "inbox");
  for (const year of [1980, 1981])
    box.beet("import", "-As", box.track(`${year}.mp3`, { title: "Solo", year }));
  box.beet("move");
  expect(box.tree()).toEqual([
    "Solo [1980].mp3",
    "Solo [1981].mp3",
    "Twice [1999]/Same [01].mp3",
    "Twice [1999]/Same [02].mp3",
    "Twice [2019]/Other.mp3",
  ]);

  const addon = `${PROGRAM}/../../node_modules/better-sqlite3/build/Release/better_sqlite3.node`;
  box.write(
    "count.cjs",
    `const { prototype } = require(${JSON.stringify(addon)}).Statement; let n = 0;
    for (const name of ["get", "all", "iterate"]) { const run = prototype[name]; prototype[name] = function (...args) { n++; return run.apply(this, args); }; }
    process.on("exit", () => console.error(n));`,
  );
  const statements = () =>
    Number(
      box.run(["ls", "-f", "%aunique{}%sunique{}"], { node: ["--require", "./count.cjs"] }).stderr,
    );
  const few = statements();
  box.album("more/Twice", Array(20).fill("More"));
  box.beet("import", "-A", "more");
  expect([few > 0, statements()]).toEqual([true, few]);
});

test("a closed pipe ends a listing quietly, and a long one comes out whole", () => {
  const box = withAlbum();
  box.sql("UPDATE items SET lyrics = printf('%.*c', 7000000, 'x')");
  const shell = (command) =>
    execFileSync("bash", ["-o", "pipefail", "-c", command, process.execPath, PROGRAM], {
      env: box.env,
    }).toString();
  expect(shell(`"$0" "$1" ls -f '$lyrics$lyrics' 2>&1 | head -c 3`)).toBe("xxx");
  expect(shell(`"$0" "$1" ls -f '$lyrics$lyrics' | wc -c`).trim()).toBe("42000003");
});

test("a file that is no library is named, and left alone", () => {
  const box = new Sandbox();
  box.write("library.db", "not a database, but something that someone needs".repeat(9));
  const before = fs.readFileSync(box.path("library.db"));
  expect(box.refused("ls")).toContain(
    "cannot open the library ~/library.db: it is not a library file",
  );
  expect(box.refused("import", "-A", box.track("a.mp3"))).toContain("it is not a library file");
  expect(box.read("library.db")).toEqual(before);
});
