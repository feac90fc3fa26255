import type { AlbumInfo } from "./info.ts";
import { agreed } from "./likely.ts";
import type { Match } from "./matcher.ts";
import { type Recommendation, RECOMMENDATIONS, type Rules } from "./rules.ts";

/** Candidates, the best first, and how sure that one is. */
export interface Proposal {
  readonly matches: readonly Match[];
  readonly recommendation: Recommendation;
  /** Set when only another edition keeps the best from being a strong match. */
  readonly isAmbiguous: boolean;
}

/** Two distances that are closer than this differ by chance, not by evidence. */
const TOSS_UP = 0.002;

function isAcceptable({ album, distance }: Match, { ignored, required }: Rules): boolean {
  const has = (name: string): boolean =>
    Boolean(Reflect.get(album ?? {}, name) || album?.fields?.[name]);
  return (
    !album || (required.every(has) && !distance.penalties.some((name) => ignored.includes(name)))
  );
}

function hasTotal({ tracks }: AlbumInfo, total: number): boolean {
  return (
    tracks.length === total ||
    tracks.some(({ medium }) => tracks.filter((it) => it.medium === medium).length === total)
  );
}

/** Whether the files give no reason to take the best candidate rather than `other`. */
function isRival(best: Match, other: Match, rules: Rules): boolean {
  if (other.source !== best.source) return false;
  if (other.distance.value - best.distance.value < TOSS_UP) return true;
  // Files that lack the last track of a longer edition fit the shorter one perfectly.
  const total = Number(
    agreed(
      best.pairs.map(({ item }) => item),
      "tracktotal",
    ),
  );
  if (!best.album || !other.album || hasTotal(best.album, total)) return false;
  if (total) return hasTotal(other.album, total) && other.distance.value <= rules.medium_rec_thresh;
  return other.distance.without("missing_tracks") - best.distance.value < TOSS_UP;
}

/** Whether two files could as well be each other's track, as with two takes of one song. */
function hasTwins({ pairs }: Match, rules: Rules): boolean {
  const unproven = pairs
    .filter(({ item, track, index }) => item.mb_trackid !== track.id && item.track !== index)
    .filter(({ item, track }) => item.track !== track.mediumIndex || item.disc !== track.medium)
    .filter(({ item, track }) => !rules.identify(item)?.includes(track.id))
    .map(({ track }) => track);
  return unproven.some(({ title, length = 0 }, at) =>
    unproven
      .slice(0, at)
      .some(
        (other) =>
          other.title.toLowerCase() === title.toLowerCase() &&
          Math.abs((other.length ?? length) - length) <= rules.track_length_grace,
      ),
  );
}

export function propose(candidates: readonly Match[], rules: Rules): Proposal {
  const unique = new Map(
    candidates.toReversed().map((match) => [JSON.stringify([match.source, match.info.id]), match]),
  );
  const kept = new Set(unique.values());
  const matches = candidates
    .filter((it) => kept.has(it) && isAcceptable(it, rules))
    .sort((a, b) => a.distance.value - b.distance.value);
  const [best, ...others] = matches;
  if (!best) return { matches, recommendation: "none", isAmbiguous: false };

  const least = best.distance.value;
  const isAlone = (others[0]?.distance.value ?? Infinity) - least >= rules.rec_gap_thresh;
  const earned =
    least < rules.strong_rec_thresh
      ? "strong"
      : least <= rules.medium_rec_thresh
        ? "medium"
        : isAlone
          ? "low"
          : "none";
  const penalties = [best, ...best.pairs].flatMap(({ distance }) => distance.penalties);
  const caps = new Set([earned, ...penalties.map((name) => rules.max_rec.get(name))]);
  if (hasTwins(best, rules)) caps.add("medium");
  const capped = RECOMMENDATIONS.find((level) => caps.has(level)) ?? "none";
  const isAmbiguous =
    capped === "strong" &&
    rules.ask_between_editions &&
    others.some((other) => isRival(best, other, rules));
  return { matches, recommendation: isAmbiguous ? "medium" : capped, isAmbiguous };
}
