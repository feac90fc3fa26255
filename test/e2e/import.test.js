import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { readItem } from "../../src/tags/read.ts";
import { fixture, FORMATS, setTags } from "../support/audio.js";
import { needs } from "../support/needs.js";
import { PROGRAM, Sandbox, withAlbum } from "../support/sandbox.js";

const LOW_WATER = ["01 Ebb", "02 Flow", "03 Slack"].map(
  (name) => `Quiet Engine/Low Water/${name}.mp3`,
);

function inbox(config) {
  const box = new Sandbox(config);
  box.album("inbox/Low Water", ["Ebb", "Flow", "Slack"], { year: 1994 });
  return box;
}

needs("beets")("beets and chard list the same after importing the same folder", () => {
  const [ours, theirs] = [new Sandbox(), new Sandbox()];
  for (const box of [ours, theirs]) {
    for (const extension of Object.keys(FORMATS)) {
      setTags(box.write(`inbox/${extension}/a.${extension}`, fixture(`tagged.${extension}`)), {
        fields: { album: `In ${extension}` },
      });
    }
    for (const disc of [1, 2])
      box.album(
        `inbox/Long/Long - Disc ${disc}`,
        [`A${disc}`, `B${disc}`],
        { album: "Long", disc },
        "flac",
      );
    for (const artist of "ABCDE")
      box.track(`inbox/mix/${artist}.ogg`, { artist, album: "Mix", title: "Same" });
    box.album("inbox/odd", ["What? / Why*", ".dot.", "-dash ", "../../up"], {
      artist: "AC/DC",
      album: '"Best" \\ of',
    });
    box.track("inbox/bare/one.mp3");
  }
  ours.beet("import", "-A", "inbox");
  theirs.beets("import", "-A", "inbox");
  const list = [
    "ls",
    "-f",
    "$path|$artist|$albumartist|$album|$title|$track|$disc|$year|$comp|$label|$format|$samplerate|$channels|$length",
    "path+",
  ];
  expect(ours.beet(...list)).toEqual(theirs.beets(...list));
  expect(ours.beet(...list)).toHaveLength(27);
  expect(ours.beet("ls", "-a")).toEqual(theirs.beets("ls", "-a"));
});

test("a copy leaves its source as it was, even when fields are set", async () => {
  const box = inbox(
    "import:\n  set_fields:\n    label: Config\n    shelf: config\npaths:\n  shelf:top: Top/$decade/$title",
  );
  fs.chmodSync(box.path("inbox/Low Water/1.mp3"), 0o444);
  const before = box.state().files;
  const sets = [
    "shelf=top",
    "decade=%left{$year,3}0s",
    "comments=$title=x",
    "genre=Folk; Drone",
  ].flatMap((it) => ["--set", it]);
  expect(box.run(["import", "-A", ...sets, "inbox"]).stderr).toBe(
    "Imported 3 tracks in 1 album, skipped 0, failed 0.\n",
  );
  expect(box.state().files).toMatchObject(before);
  expect(box.beet("ls", "-af", "$shelf $decade $label $genres $comments")).toEqual([
    "top 1990s Config Folk; Drone $comments",
  ]);
  expect(await readItem(box.path("music/Top/1990s/Ebb.mp3"))).toMatchObject({
    label: "Config",
    comments: "Ebb=x",
    genres: ["Folk", "Drone"],
  });
  expect(fs.statSync(box.path("music/Top/1990s/Ebb.mp3")).mode & 0o200).toBe(0o200);
});

test.each([
  [["--set", "context"], "expected FIELD=VALUE"],
  [["--set", "year=soon"], 'year cannot be "soon"'],
  [["--set", "path=/tmp/x"], "path cannot be set"],
  [["absent"], "~/absent does not exist"],
])("%j is refused before anything is imported", (args, message) => {
  const box = inbox();
  expect(box.refused("import", "-A", ...args, "inbox")).toContain(message);
  expect([box.tree(), box.exists("library.db")]).toEqual([[], false]);
});

test("a move empties the source of all but its top folder and other files", () => {
  const box = inbox();
  box.write("inbox/Low Water/thumbs.db", "");
  box.album("inbox/deep/er/Other", ["One"]);
  box.write("inbox/deep/notes.txt", "keep");
  box.beet("import", "-Am", "inbox");
  expect(box.tree("inbox")).toEqual(["deep/notes.txt"]);
  expect(box.tree()).toEqual([...LOW_WATER, "Quiet Engine/Other/01 One.mp3"]);
});

test.each([
  ["link: yes", (file, source) => fs.readlinkSync(file) === source],
  ["hardlink: yes", (file, source) => fs.lstatSync(file).ino === fs.statSync(source).ino],
  ["reflink: auto", (file, source) => fs.lstatSync(file).ino !== fs.statSync(source).ino],
  ["delete: yes", (file, source) => !fs.existsSync(source)],
])("with %s", async (option, holds) => {
  const box = inbox(`import:\n  ${option}`);
  box.beet("import", "-A", "--set", "label=Orbit", "inbox");
  const file = box.path("music", LOW_WATER[0]);
  expect(holds(file, box.path("inbox/Low Water/1.mp3"))).toBe(true);
  expect(await readItem(file)).toMatchObject({ title: "Ebb", label: "Orbit" });
});

needs("mount")("reflink: yes says so where the disk cannot clone", () => {
  const box = inbox("import:\n  reflink: yes");
  box.mount("music", "mount", "-t", "tmpfs", "tmpfs");
  expect(box.refused("import", "-A", "inbox")).toContain(
    "this disk cannot clone the file; with import.reflink: auto",
  );
  expect(box.tree("music", true)).toEqual([]);
});

test("-C leaves files in place, and --pretend leaves everything", () => {
  const box = inbox();
  expect(box.beet("import", "--pretend", "inbox")).toEqual([
    "Album: ~/inbox/Low Water",
    ...[1, 2, 3].map((it) => `  ~/inbox/Low Water/${it}.mp3`),
  ]);
  expect(box.tree(".", true).filter((name) => !name.startsWith("inbox"))).toEqual(["config.yaml"]);
  box.beet("import", "-AC", "inbox");
  expect(box.beet("ls", "-p", "Ebb")).toEqual(["~/inbox/Low Water/1.mp3"]);
});

test("how folders become albums", () => {
  const box = new Sandbox("ignore: ['*.bak', skip*]");
  for (const folder of [
    "Set/CD1",
    "Set/cd 2/more",
    "One (Disc 1)",
    "One (Disc 2)",
    "Two (Disc 1)",
    "Discovery",
    "skip me",
    ".hidden",
  ])
    box.track(`inbox/${folder}/a.mp3`);
  box.track("inbox/Discovery/b.mp3", { album: "Other" });
  fs.copyFileSync(box.path("inbox/Discovery/a.mp3"), box.path("inbox/Discovery/a.bak"));
  fs.symlinkSync("..", box.path("inbox/Discovery/loop"));
  const tasks = (...flags) =>
    box
      .beet("import", "--pretend", ...flags, "inbox")
      .filter((line) => !line.startsWith(" "))
      .map((it) => it.replaceAll("~/inbox/", ""));
  expect(tasks()).toEqual([
    "Album: Discovery",
    "Album: One (Disc 1); One (Disc 2)",
    "Album: Set/cd 2/more; Set/CD1",
    "Album: Two (Disc 1)",
  ]);
  expect([tasks("--flat").length, tasks("-g").length, tasks("-s").length]).toEqual([1, 5, 7]);
});

test("compilations", () => {
  const box = new Sandbox();
  for (const artist of "ABC") {
    box.track(`inbox/1/${artist}.mp3`, { artist, album: "Unflagged" });
    box.track(`inbox/2/${artist}.mp3`, {
      artist,
      album: "Flagged",
      albumartist: "The DJ",
      comp: true,
    });
    box.track(`inbox/3/${artist}.mp3`, {
      artist: artist === "C" ? "Guest" : "Host",
      album: "With guest",
    });
  }
  box.beet("import", "-A", "inbox");
  expect(box.beet("ls", "-af", "$album: $albumartist $comp", "album+")).toEqual([
    "Flagged: The DJ True",
    "Unflagged: Various Artists True",
    "With guest: Host False",
  ]);
});

test("a file that cannot be read is named, and the rest is imported", () => {
  const box = inbox();
  box.write("inbox/Low Water/4.flac", "no audio");
  box.write("inbox/Low Water/5.m4a", fixture("tone.m4a").subarray(0, 100));
  execFileSync("mkfifo", [box.path("inbox/Low Water/6.mp3")]);
  const { status, stderr } = box.run(["import", "-A", "inbox"]);
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(
      /4\.flac: it is not audio.*\n.*5\.m4a: it is cut off\nImported 3 tracks in 1 album, skipped 0, failed 2\.\n$/,
    ),
  ]);
});

test("names that are not UTF-8, or hold a newline, keep their bytes", () => {
  const box = new Sandbox();
  box.track("inbox/caf\udce9/a\nb\udcff.mp3", { title: "Odd" });
  execFileSync(
    "bash",
    ["-c", `"$0" "$1" import -AC $'inbox/caf\\xe9'`, process.execPath, PROGRAM],
    { cwd: box.root, env: box.env, stdio: "pipe" },
  );
  expect(box.run(["ls", "-p"]).bytes.toString("latin1")).toBe(
    `${box.root}/inbox/caf\xe9/a\nb\xff.mp3\n`,
  );
  const before = box.state();
  box.beet("move");
  expect(box.tree()).toEqual(["__/00 Odd.mp3"]);
  box.beet("undo", "-y");
  expect(box.state()).toEqual(before);
});

test("no tag leads out of the music folder, whatever the rules", () => {
  const box = new Sandbox("replace: {}\npath_sep_replace: /\nasciify_paths: yes");
  box.album("inbox/a", ["../../x", "‥/‥"], { artist: "..", album: "/../etc" });
  box.beet("import", "-A", "inbox");
  expect(box.tree()).toHaveLength(2);
  expect(box.beet("ls", "-p")).toEqual(
    box.beet("ls", "-p").map(() => expect.stringMatching(/^~\/music\/(?!.*\/\.\.\/)/)),
  );
});

test("a file that is in the way is not overwritten", () => {
  const box = inbox();
  box.write(`music/${LOW_WATER[0]}`, "someone else's");
  box.beet("import", "-A", "inbox");
  expect(box.read(`music/${LOW_WATER[0]}`).toString()).toBe("someone else's");
  expect(box.beet("ls", "-p", "Ebb")).toEqual(["~/music/Quiet Engine/Low Water/01 Ebb.1.mp3"]);
  expect(box.run(["move"]).stderr).toContain("No changes to make");
});

test.each([
  ["s\n", ["1994: 3"], 3],
  ["", ["1994: 3"], 3],
  ["what\nk\n", ["1994: 3", "2020: 1"], 4],
  ["r\n", ["2020: 1"], 1],
  ["merge all\n", ["1994: 4"], 4],
])("a duplicate, answered with %j", (input, albums, files) => {
  const box = withAlbum();
  box.album("again/Low Water", ["Ebb"], { year: 2020 });
  const before = box.state();
  const { status, stderr } = box.run(["import", "-A", "-l", "import.log", "again"], { input });
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/already in the library\.\n {2}Old: 3 tracks, MP3.*\n {2}New: 1 track/),
  ]);
  expect(
    box
      .sql(
        "SELECT a.year || ': ' || count(*) AS line FROM albums a JOIN items ON album_id = a.id GROUP BY a.id",
      )
      .map(({ line }) => line),
  ).toEqual(albums);
  expect(box.tree()).toHaveLength(files);
  expect(box.read("import.log").toString()).toMatch(
    /^import started .*\nduplicate-\w+ .*again\/Low Water\n$/,
  );
  if (files !== 3) box.beet("undo", "-y");
  expect(box.state()).toEqual(before);
});

test("a duplicate within one import is seen too", () => {
  const box = inbox("import:\n  duplicate_action: skip");
  box.album("inbox/copy/Low Water", ["Ebb"]);
  expect(box.run(["import", "-A", "inbox"]).stderr).toContain(
    "Imported 1 track in 1 album, skipped 3",
  );
});

test("a reimport keeps ids, flexible fields and `added`, and makes no second copy", () => {
  const box = withAlbum();
  box.beet("modify", "-ya", "source=cd", "added=2001-02-03");
  box.beet("modify", "-y", "Ebb", "mood=calm");
  setTags(box.path("music", LOW_WATER[0]), { fields: { title: "Neap" } });
  box.beet("import", "-A", "music");
  expect(box.tree()).toEqual(["Quiet Engine/Low Water/01 Neap.mp3", ...LOW_WATER.slice(1)]);
  box.beet("import", "-AL", "year:1994", "--set", "album=High Water");
  expect(box.beet("ls", "-f", "$id $album_id $mood $added $path", "Neap")).toEqual([
    "1 1 calm 2001-02-03 00:00:00 ~/music/Quiet Engine/High Water/01 Neap.mp3",
  ]);
  expect(box.beet("ls", "-af", "$id $source $added")).toEqual(["1 cd 2001-02-03 00:00:00"]);
  box.beet("import", "-ALs");
  expect([box.beet("ls", "-a"), box.beet("ls", "singleton:1").length]).toEqual([[], 3]);
});

test("importing the music folder into itself meets each file once", () => {
  const box = new Sandbox();
  for (let at = 0; at < 150; at++)
    box.track(`music/a${at}/x.mp3`, { artist: "z", album: `${at}`, title: "x" });
  box.write("music/z/keep", "");
  expect(box.run(["import", "-Am", "music"]).stderr).toBe(
    "Imported 150 tracks in 150 albums, skipped 0, failed 0.\n",
  );
});

test("incremental imports pass over what was imported or skipped, unless -R", () => {
  const box = withAlbum("import:\n  duplicate_action: skip\n  incremental: yes");
  const skips = (...flags) =>
    box.run(["import", "-A", ...flags, "inbox"]).stderr.match(/^Skipped/gm)?.length ?? 0;
  box.album("inbox/again/Low Water", ["Ebb"]);
  expect([skips("-R"), skips(), skips(), skips("-I")]).toEqual([1, 1, 0, 2]);
  box.beet("undo", "-y");
  expect(box.run(["import", "-A", "inbox"]).stderr).toContain("Imported 3 tracks");
});

needs("beets")("incremental imports know what beets has imported", () => {
  const box = inbox("import:\n  duplicate_action: keep");
  box.beets("import", "-Ai", "inbox");
  box.album("inbox/New", ["One"]);
  expect(box.run(["import", "-Ai", "inbox"]).stderr).toContain(
    "Imported 1 track in 1 album, skipped 3",
  );
});

test.each([
  [["-p"], "", 1],
  [[], "y\n", 1],
  [[], "n\n", 4],
  [["-P"], "", 4],
])("an import that did not finish, run again with %j and %j", (flags, input, imported) => {
  const box = inbox("import:\n  duplicate_action: keep");
  box.album("inbox/Stuck", ["One"], { artist: "Blocked" });
  box.write("music/Blocked", "a file where a folder has to go");
  expect(box.refused("import", "-A", "inbox")).toContain("~/inbox/Stuck was not imported");
  fs.rmSync(box.path("music/Blocked"));
  expect(box.run(["import", "-A", ...flags, "inbox"], { input }).stderr).toContain(
    `Imported ${imported} track`,
  );
  expect(box.run(["import", "-A", "inbox"]).stderr).not.toContain("Resum");
});
