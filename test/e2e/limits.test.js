// Input past a limit, given to a program that may use only so much memory and processor time.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import zlib from "node:zlib";
import { zipSync } from "fflate";
import { fixture } from "../support/audio.js";
import { capped } from "../support/capped.js";
import { needs } from "../support/needs.js";
import { PROGRAM, Sandbox, withAlbum } from "../support/sandbox.js";

const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");
const laughs = lines(12, (at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`);
const TOO_MUCH = /^error: big.yaml:\d+: past the limit of 100000 values or 100 levels\n$/;

needs("util-linux").each([
  ["aliases of aliases", `a0: &a0 x\n${laughs}`, TOO_MUCH],
  ["an alias within its anchor", "a: &a\n  b: *a", TOO_MUCH],
  ["nested brackets", `a: ${"[".repeat(400_000)}`, TOO_MUCH],
  ["a long list", `a: [${"1,".repeat(400_000)}]`, TOO_MUCH],
  ["too many bytes", `# ${"x".repeat(2 ** 20)}`, /big.yaml: it is over the 1 MiB limit/],
  ["a long template", `format_item: "${"${".repeat(60_000)}"`, /limit of 100000 characters/],
  ["a deep template", `format_item: "${"%upper{".repeat(101)}"`, /deeper than the limit of 100/],
])("a config with %s is refused", (_, text, message) => {
  const box = new Sandbox();
  box.write("big.yaml", text);
  expect(capped(box, "-c", "big.yaml", "ls")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

needs("util-linux")("what is just within the limits works, and a stream is read once", () => {
  const box = withAlbum();
  const fields = lines(3000, (at) => `%ifdef{f${at}}`).replaceAll("\n", "");
  const aliases = lines(5000, (at) => `k${at}: *x`);
  box.write("big.yaml", `x: &x 1\n${aliases}\nformat_item: "${fields}$title"`);
  const terms = lines(9000, (at) => `id:${at + 3},`).split("\n");
  expect(capped(box, "-c", "big.yaml", "ls", ...terms)).toEqual({
    status: 0,
    stdout: "Slack\n",
    stderr: "",
  });
  const sorting = lines(101, (at) => `f${at}+`).split("\n");
  expect(capped(box, "ls", ...sorting).stderr).toMatch(/more than the limit of 100 fields/);
  expect(capped(box, "-c", "/dev/zero", "ls").stderr).toMatch(/over the 1 MiB limit/);
  const script = `"$0" "$1" -c <(echo 'format_item: $track') ls`;
  const piped = spawnSync("bash", ["-c", script, process.execPath, PROGRAM], { env: box.env });
  expect(String(piped.stdout)).toBe("01\n02\n03\n");
});

test("a plugin's many different queries do not pile up in memory", () => {
  const box = withAlbum();
  box.plugin(
    "ask.mjs",
    `export default { name: "ask", setup(host) { host.command({ name: "ask", describe: "", run() {
      const peakAfter = (times) => {
        for (let at = 0; at < times; at++) host.library.items(["year:.." + (2000 + at)]);
        return process.resourceUsage().maxRSS / 1024;
      };
      host.ui.print(String(-peakAfter(100) + peakAfter(6000)));
    } }); } };`,
  );
  box.write("ask.yaml", "pluginpath: plugins\nplugins: ask");
  expect(Number(box.beet("-c", "ask.yaml", "ask"))).toBeLessThan(40);
});

const number = (value, order = "BE") => {
  const bytes = Buffer.alloc(4);
  bytes[`writeUInt32${order}`](value);
  return bytes;
};
const join = (...parts) => Buffer.concat(parts.map((it) => Buffer.from(it, "latin1")));
const syncsafe = (size) => [21, 14, 7, 0].map((shift) => (size >> shift) & 127);
const frame = (id, body, flags = 0) => join(id, number(body.length), [0, flags], body);
const mp3 = (...frames) => {
  const body = Buffer.concat(frames);
  return join("ID3\x03\0\0", syncsafe(body.length), body, fixture("tone.mp3"));
};

function flac(comments) {
  const sized = comments.flatMap((it) => [number(it.length, "LE"), it]);
  const body = join(number(0, "LE"), number(comments.length, "LE"), Buffer.concat(sized));
  const tone = fixture("tone.flac");
  return join(tone.subarray(0, 42), number(0x4000000 + body.length), body, tone.subarray(42));
}

needs("util-linux")("files with tags past a limit are named, and the others imported", () => {
  const box = new Sandbox();
  const bomb = join(number(2 ** 24), zlib.deflateSync(Buffer.alloc(2 ** 24)));
  const title = (text) => frame("TIT2", join("\0", text));
  box.write("in/frames.mp3", mp3(Buffer.alloc(11 * 10 ** 6, frame("PRIV", join("x")))));
  box.write("in/values.mp3", mp3(title(Buffer.alloc(10 ** 7))));
  box.write("in/title.mp3", mp3(title("x".repeat(4_000_001))));
  box.write("in/comments.flac", flac(Array(100_001).fill(join(""))));
  box.write("in/atoms.m4a", join("\0\0\0\x08ftyp", Buffer.alloc(8 * 1_000_001, "\0\0\0\x08free")));
  const huge = box.write("in/size.m4a", join("\0\0\0\x08ftyp", number(2 ** 29), "moov"));
  fs.truncateSync(huge, 2 ** 29 + 8);
  box.write("in/packed.mp3", mp3(title("Packed"), ...Array(100).fill(frame("PRIV", bomb, 0x80))));
  box.write(
    "in/zeros.flac",
    flac([join("TITLE=Zeros"), join("COMMENT=", Buffer.alloc(10 ** 6), "x")]),
  );
  expect(capped(box, "import", "-As", "in").stderr.match(/(?<=cannot read in\/).*/g)).toEqual([
    "atoms.m4a: it has more than the limit of 1000000 parts",
    "comments.flac: it has more than the limit of 100000 parts",
    "frames.mp3: it has more than the limit of 100000 parts",
    "size.m4a: its tags are over the limit of 256 MiB",
    "title.mp3: its title tag is over the limit of 4000000 characters",
    "values.mp3: it has more than the limit of 100000 parts",
  ]);
  expect(box.beet("ls", "-f", "$title", "title+")).toEqual(["Packed", "Zeros"]);
});

needs("util-linux")("an archive that would grow too much is refused before it does", () => {
  const box = new Sandbox();
  const zip = Buffer.from(zipSync({ "a.mp3": Buffer.alloc(1000) }));
  zip.writeUInt32LE(2 ** 31, zip.indexOf("PK\x01\x02") + 24);
  box.write("a.zip", zip);
  expect(capped(box, "import", "-A", "a.zip").stderr).toMatch(/a\.zip.*past the limit of 20 times/);
});

needs("util-linux")("an image of too many pixels is refused before it is decoded", () => {
  const box = withAlbum();
  const png = Buffer.from(fixture("back.png"));
  join(number(20_000), number(20_000)).copy(png, 16);
  number(zlib.crc32(png.subarray(12, 29))).copy(png, 29);
  box.write("big.png", png);
  const { status, stderr } = capped(box, "--plugins=embedart", "embedart", "-y", "-f", "big.png");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/20000 x 20000 pixels are over/)]);
});
