// From AcoustID's results to candidates' ids, and from tracks to submissions.
import type { Item } from "chard";
import type { Release, Result, Submission } from "./client.ts";
import type { Print } from "./fpcalc.ts";

/** What a file sounds like. */
export interface Match {
  readonly acoustid: string;
  /** MusicBrainz ids, the most often submitted first. */
  readonly recordings: readonly string[];
  readonly releases: readonly Release[];
}

const LEAST_SCORE = 0.5;
/** One sound often has several AcoustIDs. Those further behind are other mixes or takes. */
const SCORE_SPREAD = 0.05;
const MBID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function toMatch(results: readonly Result[]): Match | undefined {
  const ranked = results
    .filter(({ score }) => score >= LEAST_SCORE)
    .sort((a, b) => b.score - a.score || b.recordings.length - a.recordings.length);
  const [best] = ranked;
  if (!best) return undefined;
  const recordings = ranked
    .filter(({ score }) => score >= best.score - SCORE_SPREAD)
    .flatMap((result) => result.recordings)
    .sort((a, b) => (b.sources ?? 0) - (a.sources ?? 0));
  const releases = recordings.flatMap((recording) => recording.releases);
  return {
    acoustid: best.id,
    recordings: [...new Set(recordings.map(({ id }) => id))],
    releases: [...new Map(releases.map((release) => [release.id, release])).values()],
  };
}

/**
 * The releases that hold more than half of the recognised files. A popular album has dozens, so the
 * likeliest come first: by files held, number of tracks, the year in the tags, and then age.
 */
export function sharedReleases(
  matches: readonly Match[],
  items: readonly Pick<Item, "year">[],
): string[] {
  const placed = matches.filter(({ releases }) => releases.length > 0);
  const votes = new Map<string, { release: Release; files: number }>();
  for (const release of placed.flatMap(({ releases }) => releases))
    votes.set(release.id, { release, files: (votes.get(release.id)?.files ?? 0) + 1 });
  const misfit = ({ track_count = 0 }: Release): number => Math.abs(track_count - items.length);
  const year = ({ date }: Release): number =>
    items.some((item) => item.year === date?.year) ? 0 : (date?.year ?? 9999);
  return [...votes.values()]
    .filter(({ files }) => files * 2 > placed.length)
    .sort(
      (a, b) =>
        b.files - a.files ||
        misfit(a.release) - misfit(b.release) ||
        year(a.release) - year(b.release),
    )
    .map(({ release }) => release.id);
}

/**
 * What AcoustID is told a track is: its recording, or else its tags. Other sources keep their ids in
 * `mb_trackid` too. Undefined if the track has neither id nor title, and so would teach it nothing.
 */
export function description(item: Item): Submission | undefined {
  if (MBID.test(item.mb_trackid)) return { mbid: item.mb_trackid };
  if (!item.title) return undefined;
  const { title: track, artist, album, albumartist, year, track: trackno, disc: discno } = item;
  return { track, artist, album, albumartist, year, trackno, discno };
}

export function toSubmission(item: Item, { fingerprint, duration }: Print): Submission {
  const all = {
    fingerprint,
    duration,
    fileformat: item.format,
    bitrate: Math.round(item.bitrate / 1000),
    ...description(item),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}
