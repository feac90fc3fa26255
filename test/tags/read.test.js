import { execFileSync } from "node:child_process";
import fs from "node:fs";
import zlib from "node:zlib";
import { readFile, readItem, readPictures } from "../../src/tags/read.ts";
import { fixture, FIXTURES, FORMATS, setTags } from "../support/audio.js";
import { python } from "../support/readers.js";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";

const TAGGED = JSON.parse(fixture("tagged.json"));
const EXTENSIONS = Object.keys(FORMATS);
const latin1 = (text) => Buffer.from(text, "latin1");

test.each(EXTENSIONS)("reads all that mediafile wrote to a .%s", async (extension) => {
  const file = `${FIXTURES}/tagged.${extension}`;
  const item = await readItem(file);
  expect(item).toMatchObject({
    ...TAGGED,
    format: FORMATS[extension],
    albumtype: "album",
    mb_artistid: TAGGED.mb_artistids[0],
  });
  expect(item.samplerate).toBe({ opus: 48000, mpc: 44100, dsf: 2822400 }[extension] ?? 16000);
  expect(item.length).toBeCloseTo(extension === "dsf" ? 0.01 : 0.28, 1);
  expect(item.bitrate).toBeGreaterThan(0);
  const images = readPictures(file).map(({ data }) => data.toString("hex"));
  expect(images.sort()).toEqual(
    ["front.jpg", "back.png"].map((name) => fixture(name).toString("hex")).sort(),
  );
});

needs("ffmpeg").each([
  "mp3 -q:a 4",
  "mp3 -b:a 192k -write_xing 0",
  "mp3 -q:a 4 -write_xing 0",
  "mp2",
  "aac",
  "flac",
  "oga",
  "ogg",
  "opus",
  "m4a",
  "wv",
  "wv -ar 37000",
  "wma",
  "wav -c:a mp3",
])("knows the length of a minute of %s, of which it reads only a part", async (kind) => {
  const [extension, ...options] = kind.split(" ");
  const file = new Sandbox().path(`long.${extension}`);
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-f",
    "lavfi",
    "-i",
    "anoisesrc=d=60:r=44100:seed=1",
    "-ac",
    "2",
    ...options,
    file,
  ]);
  const { length, channels } = await readItem(file);
  expect([Math.abs(length - 60) < 1.5, channels]).toEqual([true, 2]);
});

function id3(version, frames, flags = 0) {
  const body = latin1(frames);
  const size = [21, 14, 7, 0].map((shift) => (body.length >> shift) & 127);
  return Buffer.concat([latin1("ID3"), Buffer.of(version, 0, flags, ...size), body]);
}
const number = (value, width) =>
  Buffer.from(value.toString(16).padStart(2 * width, "0"), "hex").toString("latin1");
const frame = (id, body, flags = 0) =>
  id + number(body.length, id.length) + (id.length === 4 ? number(flags, 2) : "") + body;
const V1 = `TAG${["Old Title", "Old Artist", "Old Album"].map((it) => it.padEnd(30, "\0")).join("")}1987${"Old note".padEnd(29, "\0")}\x07\x11`;
const deflated = number(7, 4) + zlib.deflateSync("\0Packed").toString("latin1");

test.each([
  [
    "version 2.2",
    id3(2, frame("TT2", "\0Caf\xe9") + frame("TYE", "\x001999") + frame("TCO", "\0(17)(4)Own")),
    { title: "Café", year: 1999, genres: ["Rock", "Disco", "Own"] },
  ],
  [
    "version 2.3's dates",
    id3(3, frame("TYER", "\x001999") + frame("TDAT", "\x003112") + frame("TORY", "\x001970")),
    { year: 1999, month: 12, day: 31, original_year: 1970 },
  ],
  ["big-endian UTF-16", id3(3, frame("TIT2", "\x01\xfe\xff\x00A\x01\x00")), { title: "AĀ" }],
  [
    "unsynchronisation",
    id3(3, frame("TIT2", "\0\xff\xe0").replace("\xff", "\xff\0"), 0x80),
    { title: "ÿà" },
  ],
  ["compression", id3(3, frame("TIT2", deflated, 0x80)), { title: "Packed" }],
  [
    "iTunes' sizes in version 2.4",
    id3(4, frame("TIT2", `\0${"x".repeat(300)}`) + frame("TALB", "\0After")),
    { album: "After" },
  ],
  [
    "odd numbers and dates",
    id3(4, frame("TRCK", "\0A1/12") + frame("TDRC", "\x0031.12.1999") + frame("TBPM", "\x00128.5")),
    { track: 0, flex: { track_alt: "A1" }, tracktotal: 12, year: 1999, month: 0, bpm: 128 },
  ],
  ...[
    ["1999-2000", [1999, 0, 0]],
    ["1999-13-01", [1999, 0, 0]],
    ["1999/5/45", [1999, 5, 0]],
    ["1999-05-00", [1999, 5, 0]],
    ["19990501", [1999, 5, 1]],
    ["1999-05-01T12:00:00Z", [1999, 5, 1]],
    ["01.05.1999", [1999, 0, 0]],
    ["May 1st, 1999", [0, 0, 0]],
    ["0000", [0, 0, 0]],
    ["unknown", [0, 0, 0]],
  ].map(([text, [year, month, day]]) => [
    `the date ${text}`,
    id3(4, frame("TDRC", `\0${text}`)),
    { year, month, day },
  ]),
])("ID3 with %s is read, and survives a write", async (_, tag, fields) => {
  const file = new Sandbox().write("a.mp3", Buffer.concat([tag, fixture("tone.mp3")]));
  expect(await readItem(file)).toMatchObject(fields);
  setTags(file, { fields: { label: "Orbit" } });
  expect(await readItem(file)).toMatchObject({ ...fields, label: "Orbit" });
});

test("ID3v1 alone is read, carried into a new tag, and kept in step", async () => {
  const file = new Sandbox().write("a.mp3", Buffer.concat([fixture("tone.mp3"), latin1(V1)]));
  const fields = {
    title: "Old Title",
    artist: "Old Artist",
    year: 1987,
    track: 7,
    genres: ["Rock"],
    comments: "Old note",
  };
  expect(await readItem(file)).toMatchObject(fields);
  setTags(file, { fields: { album: "", title: "New" } });
  expect(await readItem(file)).toMatchObject({ ...fields, album: "", title: "New" });
  expect(fs.readFileSync(file).subarray(-128, -120).toString()).toBe("TAGNew\0\0");
  fs.truncateSync(file, fs.statSync(file).size - 128);
  expect(await readItem(file)).toMatchObject({ ...fields, title: "New" });
});

test("ID3 in front of a FLAC stands in for its missing comments", async () => {
  const file = new Sandbox().write(
    "a.flac",
    Buffer.concat([id3(3, frame("TIT2", "\0Stray")), fixture("tone.flac")]),
  );
  expect(await readItem(file)).toMatchObject({ title: "Stray", format: "FLAC" });
});

test("a tag that is partly unreadable is not written over", () => {
  const tag = id3(
    3,
    `${frame("TIT2", "\0Kept")}\x01\x02junk${frame("TALB", "\0Behind the damage")}`,
  );
  const file = new Sandbox().write("a.mp3", Buffer.concat([tag, fixture("tone.mp3")]));
  expect(() => setTags(file, { fields: { title: "New" } })).toThrow(
    "writing would lose part of it",
  );
});

needs("ffmpeg")("a WAV's INFO list is read when it has no ID3 tag", async () => {
  const file = new Sandbox().path("a.wav");
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-i",
    `${FIXTURES}/tone.wav`,
    "-metadata",
    "title=Ünï",
    "-metadata",
    "date=2001",
    "-metadata",
    "comment=a\r\nb",
    file,
  ]);
  expect(await readItem(file)).toMatchObject({ title: "Ünï", year: 2001, comments: "a\nb" });
});

needs("python3-mediafile")("Picard's names are read where they differ from beets'", async () => {
  const box = new Sandbox();
  const [mp3, flac] = ["mp3", "flac"].map((extension) => box.track(`a.${extension}`));
  const script = `
import sys, mutagen, mutagen.id3 as id3
tags = id3.ID3()
tags.add(id3.TSO2(text="Sorted")); tags.add(id3.TPE4(text=["One", "Two"])); tags.add(id3.TXXX(desc="WORK", text="Opus 1"))
tags.save(sys.argv[1])
flac = mutagen.File(sys.argv[2])
flac.update(key="Bb", originalyear="1970", tracknumber="3/12", totaldiscs="2")
flac.save()`;
  python(script, mp3, flac);
  expect(await readItem(mp3)).toMatchObject({
    albumartist_sort: "Sorted",
    remixers: ["One", "Two"],
    work: "Opus 1",
  });
  expect(await readItem(flac)).toMatchObject({
    initial_key: "A#",
    original_year: 1970,
    track: 3,
    tracktotal: 12,
    disctotal: 2,
  });
});

test("the content decides the format, not the name", async () => {
  const box = new Sandbox();
  expect(await readItem(box.write("a.mp3", fixture("tagged.flac")))).toMatchObject({
    format: "FLAC",
  });
  expect(await readItem(box.write("no extension", fixture("tagged.mp3")))).toMatchObject({
    format: "MP3",
  });
  expect(await readItem(box.write("cover.jpg", fixture("front.jpg")))).toBeUndefined();
  expect(
    await readItem(box.write("rip.log", Buffer.from("\ufeffa log", "utf16le"))),
  ).toBeUndefined();
  await expect(readItem(box.write("b.mp3", "words"))).rejects.toThrow("b.mp3: it holds no audio");
  await expect(readItem(box.write("c.ogg", ""))).rejects.toThrow("c.ogg: it is empty");
});

needs("ffmpeg")("audio that is cut off is told from audio that is whole", async () => {
  const box = new Sandbox();
  const kinds = {
    mp3: [],
    ogg: [],
    wav: [],
    wma: [],
    m4a: ["-movflags", "faststart"],
    flac: [],
    "small.flac": ["-frame_size", "200"],
    "tiny.flac": ["-frame_size", "16"],
  };
  const outputs = Object.entries(kinds).flatMap(([kind, flags]) => [
    ...flags,
    box.path(`a.${kind}`),
  ]);
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "anoisesrc=d=3:seed=1", ...outputs]);
  const isCutOff = async (file) => (await readFile(file)).isCutOff;
  for (const kind of Object.keys(kinds)) {
    const whole = box.read(`a.${kind}`);
    const cut = box.write(`cut.${kind}`, whole.subarray(0, Math.floor(whole.length * 0.7)));
    expect([kind, await isCutOff(box.path(`a.${kind}`)), await isCutOff(cut)]).toEqual([
      kind,
      false,
      true,
    ]);
  }
  for (const kind of EXTENSIONS)
    expect([kind, await isCutOff(`${FIXTURES}/tagged.${kind}`)]).toEqual([kind, false]);
});
