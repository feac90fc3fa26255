// Measures how far `beet bandcamp FILE` agrees with beetcamp, on the built program.
// Usage: node test/support/bandcamp-agreement.js FOLDER [--verbose] [--minimum=PERCENT]
// FOLDER holds pages as NAME.json, and what beetcamp makes of each as expected/NAME.json.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";

const PROGRAM = path.join(import.meta.dirname, "../../dist/main.js");
const TRACK_FIELDS = `title artist artists track_id length index track_alt medium medium_index
  medium_total disctitle`;
const GROUPS = {
  album: ["album", "album_id", "media", "mediums"],
  artist: ["artist", "artists", "va"],
  label: ["label"],
  "catalogue number": ["catalognum"],
  year: ["year", "month", "day"],
  type: ["albumtype", "albumtypes"],
  tracks: ["track count", ...TRACK_FIELDS.split(/\s+/).map((name) => `track ${name}`)],
};
/** Shown, with no share to reach. */
const OTHERS = ["country", "comments", "style", "genres", "cover_art_url"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { verbose: { type: "boolean" }, minimum: { type: "string", default: "95" } },
});
const [folder = ""] = positionals;
const answers = path.join(folder, "expected");
const samples = folder && fs.existsSync(answers) ? fs.readdirSync(answers).sort() : [];
if (samples.length === 0) {
  console.error("error: give a folder with NAME.json and expected/NAME.json in it");
  process.exit(2);
}

const home = fs.mkdtempSync(path.join(os.tmpdir(), "chard-agreement-"));
process.on("exit", () => fs.rmSync(home, { recursive: true }));
fs.writeFileSync(
  path.join(home, "config.yaml"),
  "plugins: [bandcamp]\nbandcamp:\n  base_url: http://127.0.0.1:1\n",
);

function printed(file) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, "bandcamp", file], {
    env: { ...process.env, BEETSDIR: home, HOME: home },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) console.log(`${path.basename(file)} failed: ${stderr.trim()}`);
  return status === 0 ? [JSON.parse(stdout)].flat() : [];
}

const tallies = new Map();
function compare(where, field, expected, found) {
  if (expected === undefined) return;
  const tally = tallies.get(field) ?? { agreed: 0, total: 0 };
  const agrees = isDeepStrictEqual(expected, found);
  tallies.set(field, { agreed: tally.agreed + Number(agrees), total: tally.total + 1 });
  if (!agrees && values.verbose)
    console.log(`${where} ${field}: ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
}

const tracksOf = (release) => (release ? (release.tracks ?? [release]) : []);
const releaseFields = [...Object.values({ ...GROUPS, tracks: [] }).flat(), ...OTHERS];

for (const name of samples) {
  const found = printed(path.resolve(folder, name));
  const expected = [JSON.parse(fs.readFileSync(path.join(answers, name), "utf8"))].flat();
  // A medium too many is a wrong candidate.
  for (const extra of found.slice(expected.length)) compare(name, "album_id", null, extra.album_id);
  expected.forEach((release, at) => {
    const where = `${name}[${at}]`;
    for (const field of releaseFields) compare(where, field, release[field], found[at]?.[field]);
    const tracks = tracksOf(found[at]);
    compare(where, "track count", tracksOf(release).length, tracks.length);
    tracksOf(release).forEach((track, index) => {
      for (const field of TRACK_FIELDS.split(/\s+/))
        compare(`${where}.${index + 1}`, `track ${field}`, track[field], tracks[index]?.[field]);
    });
  });
}

function show(title, fields) {
  const sum = (part) => fields.reduce((all, field) => all + (tallies.get(field)?.[part] ?? 0), 0);
  const percent = (100 * sum("agreed")) / sum("total");
  const counts = `${sum("agreed")}/${sum("total")}`;
  console.log(`${title.padEnd(24)}${counts.padStart(10)}${percent.toFixed(1).padStart(7)}%`);
  return percent;
}

let failed = 0;
for (const [group, fields] of Object.entries(GROUPS)) {
  show(group, fields);
  // Each field has to reach the share by itself, so that easy ones cannot carry a hard one.
  const shares = fields.filter((it) => tallies.has(it)).map((it) => show(`  ${it}`, [it]));
  if (shares.length === 0 || !shares.every((share) => share >= Number(values.minimum))) {
    console.log(`FAILED: ${group} is below ${values.minimum}%`);
    failed++;
  }
}
console.log("not judged");
for (const field of OTHERS.filter((it) => tallies.has(it))) show(`  ${field}`, [field]);
console.log(`Tests: ${Object.keys(GROUPS).length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
