import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { readPictures } from "../../src/tags/read.ts";
import { fixture, setTags } from "../support/audio.js";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";

test("music as it is found is imported rightly, or named and skipped", () => {
  const box = new Sandbox("paths: { singleton: $title }");
  const add = (name, title) => box.track(`in/${name}`, { title });
  add("Cafe\u0301/e\u0301.mp3", "De\u0301compose\u0301");
  add(`${"deep/".repeat(600)}a.flac`, "Deep");
  fs.renameSync(add("wrong.flac", "Misnamed"), box.path("in/wrong.mp3"));
  fs.renameSync(add("bare.ogg", "No extension"), box.path("in/bare"));
  add("LOUD.MP3", "Capitals");
  box.write("in/empty.mp3", "");
  box.write("in/cut.m4a", fixture("tagged.m4a").subarray(0, 200));
  box.write("in/half.wav", fixture("tone.wav").subarray(0, 2000));
  box.write("in/page.flac", "<html>Not found</html>");
  box.write("in/._wrong.mp3", "\0\x05\x16\x07");
  fs.symlinkSync("..", box.path("in/Cafe\u0301/up"));
  fs.symlinkSync("self.mp3", box.path("in/self.mp3"));
  execFileSync("mkfifo", [box.path("in/pipe.mp3")]);

  const { stderr } = box.run(["import", "-As", "in"]);
  expect(stderr.match(/(?<=cannot read ~\/in\/).*/g).sort()).toEqual([
    "cut.m4a: it is cut off",
    "empty.mp3: it is empty",
    "page.flac: it is not audio in a format that chard reads",
    expect.stringMatching(/^self.mp3: .*link/),
  ]);
  expect(stderr).toContain("half.wav is cut off");
  expect(box.beet("ls", "-f", "$format $path", "title+")).toEqual([
    "WAVE ~/music/_.wav",
    "MP3 ~/music/Capitals.mp3",
    "FLAC ~/music/Deep.flac",
    "MP3 ~/music/D\xe9compos\xe9.mp3",
    "FLAC ~/music/Misnamed.mp3",
    "OGG ~/music/No extension",
  ]);
  expect(box.beet("ls", "-f", "$id", "d\xe9compos\xe9")).toHaveLength(1);
});

needs("ffmpeg")("a record's tracks keep their places on its sides", () => {
  const box = new Sandbox('paths: { default: "%ifdef{track_alt,$track_alt,$track} $title" }');
  const places = { Slack: "B", Ebb: "A1", Flow: "A2/4", Bonus: "4", Lost: "none" };
  for (const [title, place] of Object.entries(places)) {
    const tags = [`title=${title}`, `track=${place}`, "album=Tides"].flatMap((it) => [
      "-metadata",
      it,
    ]);
    box.write("in/tone", fixture("tone.flac"));
    execFileSync("ffmpeg", ["-v", "error", "-i", "tone", ...tags, `${title}.flac`], {
      cwd: box.path("in"),
    });
    fs.rmSync(box.path("in/tone"));
  }
  box.beet("import", "-A", "in");
  box.beet("modify", "-y", "title=Neap", "Ebb");
  box.beet("write");
  expect(box.tree()).toEqual(
    ["00 Lost", "04 Bonus", "A1 Neap", "A2 Flow", "B Slack"].map((it) => `${it}.flac`),
  );
  expect(box.read("music/A1 Neap.flac").toString("latin1")).toMatch(/TRACKNUMBER=A1/i);
});

test.each(["mp3", "ogg"])(
  "a cover of 30 MB in a .%s survives an edit and its undo",
  (extension) => {
    const box = new Sandbox("paths: { singleton: one }");
    const data = Buffer.concat([fixture("front.jpg"), Buffer.alloc(30e6, "cover")]);
    const file = box.track(`in.${extension}`, { title: "Old" });
    setTags(file, { pictures: [{ type: 3, mime: "image/jpeg", description: "", data }] });
    box.beet("import", "-As", file);
    box.beet("modify", "-y", "title=A longer title");
    expect(readPictures(box.path(`music/one.${extension}`))[0].data.equals(data)).toBe(true);
    expect(fs.statSync(box.path("library.db")).size).toBeLessThan(5e6);
    box.beet("undo", "-y");
    expect(box.read(`music/one.${extension}`).equals(fs.readFileSync(file))).toBe(true);
  },
);
