// Known releases, the ways in which people's files depart from them, and the matcher's verdict.
import fs from "node:fs";
import { parse } from "yaml";
import { BLANK_ITEM, withValues } from "../../src/fields/model.ts";
import { Matcher } from "../../src/match/matcher.ts";
import { propose } from "../../src/match/recommend.ts";
import { asciify } from "../../src/system/asciify.ts";

const { match } = parse(fs.readFileSync("config.default.yaml", "utf8"), { version: "1.1" });

/** The default rules, with these changes. */
export const rules = (changes = {}) => ({
  ...match,
  max_rec: new Map(Object.entries(match.max_rec)),
  distance_weights: new Map(Object.entries(match.distance_weights)),
  thisYear: 2025,
  sourcePenalties: new Map([["Test", 0.5]]),
  asciify,
  identify: () => undefined,
  ...changes,
});

export function verdict(items, candidates, settings = rules()) {
  const matcher = new Matcher(settings);
  return propose(
    candidates.map((it) => matcher.album(items, { source: "Test", ...it })),
    settings,
  );
}

const WORDS = `amber anchor autumn bridge candle canyon cinder copper delta echo ember falcon garden
glass harbour hollow island lantern meadow mirror night orchard paper river signal silver thunder
velvet willow winter café señal`.split(/\s+/);

const phrase = (random, most) =>
  Array.from({ length: 1 + random.below(most) }, () => random.pick(WORDS))
    .join(" ")
    .replace(/^./, (it) => it.toUpperCase());

const inventTrack = (random, id) => ({
  id,
  title: phrase(random, 4),
  length: 90 + random.below(330),
});

export function inventRelease(random, id, size = 4 + random.below(14)) {
  const tracks = Array.from({ length: size }, (_, at) => inventTrack(random, `${id}-${at}`));
  const fields = { year: 1960 + random.below(55), label: phrase(random, 2) };
  return { id, artist: phrase(random, 3), album: phrase(random, 3), tracks, fields };
}

/** A rip of a release. Half of all rips state their year, and half their number of tracks. */
export function rip(random, { artist, album, tracks, fields }) {
  const year = random.below(2) * (fields.year ?? 0);
  const tracktotal = random.below(2) * tracks.length;
  return tracks.map(({ id, title, length = 200, artist: own = artist }, at) =>
    withValues(BLANK_ITEM, {
      ...{ path: id, title, artist: own, albumartist: artist, album, year, tracktotal },
      track: at + 1,
      length: length + 4 * random.next() - 2,
    }),
  );
}

function mistype(random, text) {
  const at = random.below(text.length);
  return (
    text.slice(0, at) + random.pick(["", "e", "x", text.charAt(at).repeat(2)]) + text.slice(at + 1)
  );
}

const each = (change) => (random, items) =>
  items.map((item, at) => withValues(item, change(random, item, at)));

export const DAMAGE = {
  none: (_, items) => items,
  case: each((_, { title, album }) => ({ title: title.toUpperCase(), album: album.toLowerCase() })),
  typos: each((random, { title }) => ({ title: random.below(2) ? mistype(random, title) : title })),
  order: (random, items) => each(() => ({ track: 0 }))(random, random.shuffled(items)),
  "wrong numbers": (random, items) =>
    each((_, __, at) => ({ track: at + 1 }))(random, random.shuffled(items)),
  "a missing track": (random, items) => items.toSpliced(random.below(items.length), 1),
  "an extra track": (random, items) => [
    ...items,
    withValues(items[0], { ...inventTrack(random), id: 0, path: "extra", track: items.length + 1 }),
  ],
  "no tags": (_, items) =>
    items.map(({ path, length }) => withValues(BLANK_ITEM, { path, length })),
};

const reissue = (release, tracks) => ({
  ...release,
  id: `${release.id} again`,
  tracks,
  fields: { ...release.fields, year: (release.fields.year ?? 2000) + 7, label: "Second Pressing" },
});

/** What a search finds, beside other releases. The true one is missing from the last. */
export const RIVALS = {
  alone: (_, release) => [release],
  "a reissue": (_, release) => [reissue(release, release.tracks), release],
  "a longer edition": (random, release) => [
    reissue(release, [...release.tracks, inventTrack(random, "bonus")]),
    release,
  ],
  "a shorter edition": (_, release) => [reissue(release, release.tracks.slice(0, -1)), release],
  "only a live version": (random, release) => [
    {
      ...reissue(
        release,
        release.tracks.map((it) => ({
          ...it,
          id: `live ${it.id}`,
          length: (it.length ?? 200) + 15 + random.below(60),
        })),
      ),
      album: `${release.album} (Live)`,
    },
  ],
};

/** `right` and `wrong` were applied without asking. Right means the release and every track. */
export function trial(random, release, others, damage, rivals) {
  const items = DAMAGE[damage](random, rip(random, release));
  const candidates = random.shuffled([...RIVALS[rivals](random, release), ...others]);
  const {
    matches: [best],
    recommendation,
  } = verdict(items, candidates);
  if (recommendation !== "strong") return "asked";
  const isRight =
    best.info.id === release.id && best.pairs.every(({ item, track }) => item.path === track.id);
  return isRight ? "right" : "wrong";
}
