import fs from "node:fs";
import { readItem } from "../../src/tags/read.ts";
import { fixture, setTags } from "../support/audio.js";
import { Sandbox } from "../support/sandbox.js";

const frame = (id, text) =>
  Buffer.from(`${id}\0\0\0${String.fromCharCode(text.length)}\0\0${text}`, "latin1");

function withFrames(...frames) {
  const body = Buffer.concat(frames);
  const header = Buffer.from([0x49, 0x44, 0x33, 3, 0, 0, 0, 0, 0, body.length]);
  return new Sandbox().write("a.mp3", Buffer.concat([header, body, fixture("tone.mp3")]));
}

test("a frame with a misspelt name is kept, and so are those behind it", async () => {
  const file = withFrames(frame("TIT2", "\0Ebb"), frame("xyz1", "odd"), frame("PRIV", "own\0data"));
  setTags(file, { fields: { title: "Flow" } });
  expect(fs.readFileSync(file, "latin1")).toMatch(/xyz1.{6}odd.*PRIV.{6}own\0data/s);
  expect((await readItem(file)).title).toBe("Flow");
});

test("a tag with frames behind unreadable bytes is not written", () => {
  const file = withFrames(
    frame("TIT2", "\0Ebb"),
    Buffer.from("\x01\x02\x03"),
    frame("POPM", "me\0\x05"),
  );
  expect(() => setTags(file, { fields: { title: "Flow" } })).toThrow(/damaged/);
});

test("a WAV file that understates the size of its audio gets no tag in the middle of it", () => {
  const bytes = fixture("tone.wav");
  bytes.writeUInt32LE(100, bytes.indexOf("data") + 4);
  const file = new Sandbox().write("a.wav", bytes);
  expect(() => setTags(file, { fields: { title: "Flow" } })).toThrow(/sizes|cut off/);
});
