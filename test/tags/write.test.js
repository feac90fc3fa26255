import { execFileSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import fc from "fast-check";
import { patchFits, patchPieces, reversePatch } from "../../src/tags/patch.ts";
import { readItem, readPictures } from "../../src/tags/read.ts";
import { Source } from "../../src/tags/source.ts";
import { retag } from "../../src/tags/write.ts";
import { assemble, fixture, FIXTURES, FORMATS, setTags } from "../support/audio.js";
import { audioChecksum, python, readIndependently } from "../support/readers.js";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";

const TAGGED = JSON.parse(fixture("tagged.json"));
const EXTENSIONS = Object.keys(FORMATS);
const withReaders = needs("python3-mediafile", "ffmpeg");
const copyOf = (name) => new Sandbox().write(name, fixture(name));
const sha1 = (data) => createHash("sha1").update(data).digest("hex");
const picture = (type, data, description = "") => ({ type, mime: "image/jpeg", description, data });
const largeJpeg = (size) => Buffer.concat([fixture("front.jpg"), randomBytes(size)]);

/** mediafile 0.11 has one value for each of these. */
const { composers, lyricists, arrangers, ...SAME_NAMES } = TAGGED;
const AS_MEDIAFILE = {
  ...SAME_NAMES,
  composer: composers[0],
  lyricist: lyricists[0],
  arranger: arrangers[0],
};

withReaders.each(EXTENSIONS)(
  "mediafile reads every field and a large cover from a bare .%s",
  (extension) => {
    const file = copyOf(`tone.${extension}`);
    const cover = largeJpeg(200_000);
    setTags(file, { fields: TAGGED, pictures: [picture(3, cover)] });
    expect(readIndependently(file)[0].fields).toMatchObject({
      ...AS_MEDIAFILE,
      images: [sha1(cover)],
    });
    expect(audioChecksum(file)).toBe(audioChecksum(`${FIXTURES}/tone.${extension}`));
  },
);

withReaders.each(EXTENSIONS)("changing the title of a .%s changes nothing else", (extension) => {
  const [original, file] = [`${FIXTURES}/tagged.${extension}`, copyOf(`tagged.${extension}`)];
  const title = "long ".repeat(2000);
  setTags(file, { fields: { title } });
  const [before, after] = readIndependently(original, file);
  expect(after.fields).toEqual({ ...before.fields, title });
  expect(Object.keys(after.raw).sort()).toEqual(Object.keys(before.raw).sort());
  expect(Object.keys(after.raw).filter((key) => after.raw[key] !== before.raw[key])).toHaveLength(
    1,
  );
  expect(audioChecksum(file)).toBe(audioChecksum(original));
});

withReaders.each(EXTENSIONS)(
  "emptying every field of a .%s leaves what chard has no field for",
  (extension) => {
    const file = copyOf(`tagged.${extension}`);
    const empty = (value) => (Array.isArray(value) ? [] : typeof value === "string" ? "" : null);
    setTags(file, {
      fields: Object.fromEntries(
        Object.entries(TAGGED).map(([name, value]) => [name, empty(value)]),
      ),
      pictures: [],
    });
    const left = Object.entries(readIndependently(file)[0].fields).filter(
      ([, value]) => value && value.length !== 0,
    );
    // mediafile also wrote the gain as iTunes' SoundCheck, which is another tag to chard.
    const soundCheck = /ogg|opus|flac|wma|ape|wv|mpc/.test(extension)
      ? []
      : ["rg_track_gain", "rg_track_peak"];
    expect(left.map(([name]) => name)).toEqual(["copyright", ...soundCheck]);
  },
);

test.each(EXTENSIONS)("a .%s is not rewritten for what it already says", (extension) => {
  const file = copyOf(`tagged.${extension}`);
  expect(
    setTags(file, {
      fields: { ...TAGGED, rg_track_gain: -6.2500001, mood: "calm" },
      pictures: readPictures(file),
    }),
  ).toBe(false);
});

test.each(EXTENSIONS)("a new front cover keeps the other image of a .%s", (extension) => {
  const file = copyOf(`tagged.${extension}`);
  const back = readPictures(file).find(({ mime }) => mime === "image/png");
  const cover = largeJpeg(70_000);
  setTags(file, { pictures: [picture(3, cover, "new"), back] });
  expect(readPictures(file).map(({ data }) => sha1(data))).toEqual([
    sha1(cover),
    sha1(fixture("back.png")),
  ]);
});

test.each(EXTENSIONS)(
  "any text reads back from a .%s, and a patch restores every byte",
  async (extension) => {
    const file = copyOf(`tagged.${extension}`);
    const text = fc
      .oneof(
        fc.string({ unit: "grapheme" }),
        fc.nat(70_000).map((length) => "x".repeat(length)),
      )
      .filter((it) => !it.includes("\0") && !it.startsWith("\ufeff"));
    const fields = fc.record(
      {
        title: text,
        lyrics: text,
        track: fc.nat(999),
        disctotal: fc.nat(99),
        year: fc.integer({ min: 1, max: 9999 }),
      },
      { requiredKeys: ["title"] },
    );
    await fc.assert(
      fc.asyncProperty(fields, fc.boolean(), async (values, id3v23) => {
        const [old, before] = [fs.readFileSync(file), await readItem(file)];
        const written = Source.using(file, (source) => {
          const { pieces } = retag(
            source,
            file,
            { fields: values, force: true },
            { id3v23, extra: new Map() },
          );
          return {
            bytes: assemble(source, pieces),
            patch: JSON.parse(JSON.stringify(reversePatch(source, pieces))),
          };
        });
        fs.writeFileSync(file, written.bytes);
        const after = await readItem(file);
        expect(after).toEqual({ ...before, ...values, mtime: after.mtime });
        Source.using(file, (source) => {
          expect(patchFits(source, written.patch)).toBe(true);
          expect(assemble(source, patchPieces(written.patch)).equals(old)).toBe(true);
        });
      }),
      { numRuns: 25 },
    );
  },
);

test.each(EXTENSIONS)("the patch for a .%s does not store its cover again", (extension) => {
  const file = copyOf(`tagged.${extension}`);
  setTags(file, { pictures: [picture(3, largeJpeg(1_000_000))] });
  const patch = Source.using(file, (source) => {
    const { pieces } = retag(
      source,
      file,
      { fields: { title: "longer ".repeat(500) } },
      { id3v23: false, extra: new Map() },
    );
    return reversePatch(source, pieces);
  });
  expect(JSON.stringify(patch).length).toBeLessThan(30_000);
});

withReaders("id3v23 writes version 2.3, in UTF-16 and with its own date frames", () => {
  const file = copyOf("tagged.mp3");
  setTags(file, { fields: { title: "東京" } }, { id3v23: true });
  const script = `
import json, sys, mutagen.id3
tags = mutagen.id3.ID3(sys.argv[1], translate=False)
print(json.dumps([tags.version[1], str(tags["TYER"]), str(tags["TDAT"]), "TDRC" in tags, max(getattr(f, "encoding", 0) for f in tags.values())]))`;
  expect(python(script, file)).toEqual([3, "1994", "0903", false, 1]);
  expect(readIndependently(file)[0].fields).toMatchObject({
    ...AS_MEDIAFILE,
    title: "東京",
    original_month: expect.anything(),
    original_day: expect.anything(),
  });
  setTags(file, { fields: { title: "again" } });
  expect(fs.readFileSync(file)[3]).toBe(4);
});

withReaders("ratings, private frames, chapters and other comments outlive a write", () => {
  const file = copyOf("tone.mp3");
  const dump =
    "import json, sys, mutagen.id3; print(json.dumps(sorted(mutagen.id3.ID3(sys.argv[1]).pprint().split('\\n'))))";
  python(
    `
import sys, mutagen.id3 as id3
tags = id3.ID3()
for frame in [id3.POPM(email="x", rating=196), id3.PRIV(owner="o", data=b"\\xff\\0"), id3.COMM(desc="iTunNORM", lang="eng", text="1"),
    id3.CHAP(element_id="c", start_time=0, end_time=9, sub_frames=[id3.TIT2(encoding=1, text="ü" * 200)]), id3.TXXX(desc="mine", text="kept")]:
    tags.add(frame)
tags.save(sys.argv[1], v2_version=3)`,
    file,
  );
  const before = python(dump, file);
  setTags(file, { fields: { comments: "new" } });
  expect(python(dump, file)).toEqual([...before, "COMM==eng=new"].sort());
});

withReaders.each(["+faststart", "frag_keyframe+empty_moov"])(
  "an MP4 made with %s still plays after its tags grow",
  (flags) => {
    const file = new Sandbox().path("a.m4a");
    execFileSync("ffmpeg", [
      "-v",
      "error",
      "-f",
      "lavfi",
      "-i",
      "sine=d=3",
      "-movflags",
      flags,
      "-frag_duration",
      flags === "+faststart" ? "0" : "500000",
      file,
    ]);
    const before = audioChecksum(file);
    setTags(file, { pictures: [picture(3, largeJpeg(50_000))] });
    expect(audioChecksum(file)).toBe(before);
  },
);

test("another name of a field is left alone where it says something else", async () => {
  const file = copyOf("tone.flac");
  const extra = new Map([["publisher", { vorbis: ["PUBLISHER"] }]]);
  setTags(file, { fields: { label: "Label", publisher: "Someone else" } }, { extra });
  setTags(file, { fields: { label: "New" } });
  expect(await readItem(file, extra)).toMatchObject({
    label: "New",
    flex: { publisher: "Someone else" },
  });
});
