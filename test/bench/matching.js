// How often the matcher is right, and how long it takes over a box set beside Debian's beets.
// Usage: npm run bench:matching -- [--releases FOLDER] [--rounds N] [--seed N] [--peer]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { albumInfo } from "../../plugins/musicbrainz/mapping.ts";
import * as wire from "../../plugins/musicbrainz/wire.ts";
import { DAMAGE, inventRelease, rip, RIVALS, trial, verdict } from "../support/matching.js";
import { seeded } from "../support/random.js";

const { values: options } = parseArgs({
  options: {
    releases: { type: "string" },
    rounds: { type: "string", default: "200" },
    seed: { type: "string", default: "1" },
    peer: { type: "boolean" },
  },
});
const random = seeded(Number(options.seed));

const PEER = `
import json, sys, time
sys.path.insert(0, "/usr/share/beets")
from beets import config, library
from beets.autotag import hooks, match
config.read(user=False)
items, albums = json.load(sys.stdin)
items = [library.Item(**{k: it[k] for k in "title artist album track length".split()}) for it in items]
start = time.time()
for album in albums:
    tracks = [hooks.TrackInfo(title=it["title"], length=it["length"], index=at + 1)
              for at, it in enumerate(album["tracks"])]
    info = hooks.AlbumInfo(tracks, album=album["album"], artist=album["artist"])
    match.distance(items, info, match.assign_items(items, tracks)[0])
print(time.time() - start)`;

function boxSet() {
  const candidates = Array.from({ length: 5 }, (_, at) => inventRelease(random, `box ${at}`, 260));
  const items = DAMAGE.order(random, DAMAGE.typos(random, rip(random, candidates[3])));
  const start = performance.now();
  const { matches } = verdict(items, candidates);
  const seconds = (performance.now() - start) / 1000;
  if (matches[0].info.id !== "box 3") throw new Error("the box set was not recognised");
  console.log(`260 tracks against five candidates: ${seconds.toFixed(2)} s`);
  if (!options.peer) return;
  const input = JSON.stringify([items, candidates]);
  console.log(
    `beets: ${Number(execFileSync("/usr/bin/python3", ["-c", PEER], { input })).toFixed(0)} s`,
  );
}

function recorded(folder) {
  const none = {
    languages: [],
    ignoredAliasTypes: [],
    ignoredMedia: [],
    countries: [],
    externalIds: [],
  };
  const read = (name) => wire.release.parse(JSON.parse(fs.readFileSync(path.join(folder, name))));
  return fs.readdirSync(folder).map((name) => albumInfo(read(name), "", none));
}

function accuracy() {
  const rounds = Number(options.rounds);
  const known = options.releases
    ? recorded(options.releases).filter(({ tracks }) => tracks.length > 1)
    : Array.from({ length: rounds }, (_, at) => inventRelease(random, `release ${at}`));
  const table = {};
  for (let round = 0; round < rounds; round++) {
    const release = known[round % known.length];
    const others = random
      .shuffled(known.filter(({ album }) => album !== release.album))
      .slice(0, 3);
    for (const damage of Object.keys(DAMAGE)) {
      for (const rivals of Object.keys(RIVALS)) {
        const result = trial(random, release, others, damage, rivals);
        if (result === "wrong") console.error(`wrong: ${release.album}, ${damage}, ${rivals}`);
        for (const row of [`damage: ${damage}`, `found: ${rivals}`, "total"])
          (table[row] ??= { right: 0, asked: 0, wrong: 0 })[result]++;
      }
    }
  }
  console.table(Object.fromEntries(Object.entries(table).sort()));
  return table.total.wrong;
}

boxSet();
process.exitCode = Number(accuracy() > 0);
