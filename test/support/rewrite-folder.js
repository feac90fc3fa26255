// Checks tag writing on a folder of real files, which it copies first: after `modify`, Python's
// mediafile must see the new values and all else as before, ffmpeg must decode the same audio, and
// `undo` must restore every byte. Usage: node test/support/rewrite-folder.js FOLDER
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { audioChecksum, readIndependently } from "./readers.js";

const source = path.resolve(process.argv[2]);
const root = fs.mkdtempSync(path.join(os.tmpdir(), "chard-rewrite-"));
process.on("exit", () => fs.rmSync(root, { recursive: true }));
fs.writeFileSync(
  `${root}/config.yaml`,
  "directory: music\nplugins: []\nimport: {duplicate_action: keep}\n",
);
fs.mkdirSync(`${root}/files`);
for (const name of fs.readdirSync(source))
  fs.writeFileSync(`${root}/files/${name}`, fs.readFileSync(`${source}/${name}`));

function beet(...args) {
  const program = path.join(import.meta.dirname, "../../dist/main.js");
  const options = { env: { ...process.env, BEETSDIR: root }, stdio: ["ignore", "pipe", 2] };
  return spawnSync(process.execPath, [program, ...args], options)
    .stdout.toString()
    .trim()
    .split("\n");
}

/** Undefined for a file that ffmpeg cannot decode even before it is touched. */
function checksum(file) {
  try {
    return audioChecksum(file);
  } catch {
    return undefined;
  }
}

beet("import", "-ACs", `${root}/files`);
const files = beet("ls", "-p");
const before = readIndependently(...files);
const checksums = files.map(checksum);
const title = `Nöw 東京 ${"long ".repeat(900)}`;
beet("modify", "-y", `title=${title}`, "genres=Folk; Drone");
const after = readIndependently(...files);
const faults = files.map((file, at) => {
  const expected = { ...before[at].fields, title, genre: "Folk", genres: ["Folk", "Drone"] };
  const wrong = Object.keys(expected).filter(
    (name) => !isDeepStrictEqual(after[at].fields[name], expected[name]),
  );
  const altered = Object.keys(before[at].raw).filter(
    (key) => after[at].raw[key] !== before[at].raw[key],
  );
  const stray = altered.filter(
    (key) => !/^(TIT2|TCON|©nam|©gen|title|genre|WM\/Genre)$/i.test(key),
  );
  return [...wrong, ...stray, ...(checksum(file) === checksums[at] ? [] : ["audio"])];
});
beet("undo", "-y");
files.forEach((file, at) => {
  if (!fs.readFileSync(file).equals(fs.readFileSync(path.join(source, path.basename(file)))))
    faults[at].push("undo");
  if (faults[at].length > 0) console.log(`FAIL ${path.basename(file)}: ${faults[at].join(", ")}`);
});
const failed = faults.filter((list) => list.length > 0).length;
console.log(
  `${checksums.filter(Boolean).length} of ${files.length} files have audio that ffmpeg decodes`,
);
console.log(`Tests: ${files.length - failed} passed, ${failed} failed`);
process.exitCode = Number(failed > 0);
