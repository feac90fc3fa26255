import { type Item, storedValue } from "../fields/model.ts";
import { assign } from "./assign.ts";
import { Distance } from "./distance.ts";
import type { AlbumInfo, Sourced, TrackInfo } from "./info.ts";
import { isNoOne, likely, likelyArtist } from "./likely.ts";
import { Name, Names } from "./names.ts";
import type { Rules } from "./rules.ts";

export interface Pair {
  readonly item: Item;
  readonly track: TrackInfo;
  /** The track's number on the whole album; 0 for a singleton. */
  readonly index: number;
  readonly distance: Distance;
}

/** A candidate, and how well it fits the files. A singleton's has one pair and no `album`. */
export interface Match {
  readonly source: string;
  readonly info: AlbumInfo | TrackInfo;
  readonly album?: AlbumInfo;
  readonly distance: Distance;
  /** In the order of the candidate's tracks. */
  readonly pairs: readonly Pair[];
  readonly missing: readonly TrackInfo[];
  readonly unmatched: readonly Item[];
}

interface Penalties {
  add(name: string, penalty: number): void;
}

/** The year of the first recordings that were sold, for a release whose own first year is unknown. */
const FIRST_YEAR = 1889;

const field = ({ fields }: AlbumInfo, name: string): string => String(fields?.[name] || "");
const ratio = (amount: number, most: number): number => (most > 0 ? amount / most : 0);

export function discCount({ tracks, fields }: AlbumInfo): number {
  return Number(fields?.disctotal) || Math.max(...tracks.map(({ medium = 1 }) => medium));
}

/** Measures candidates against files. */
export class Matcher {
  private readonly names: Names;

  constructor(private readonly rules: Rules) {
    this.names = new Names(rules.asciify);
  }

  track(item: Item, info: Sourced<TrackInfo>): Match {
    const distance = new Distance(this.rules.distance_weights);
    this.trackPenalties(distance, item, info, 0, this.names.distance(item.title, info.title), true);
    this.addSource(distance, String(storedValue(item, "data_source") ?? ""), info.source);
    return {
      source: info.source,
      info,
      distance,
      pairs: [{ item, track: info, index: 0, distance }],
      missing: [],
      unmatched: [],
    };
  }

  album(items: readonly Item[], album: Sourced<AlbumInfo>): Match {
    const { tracks, isVarious = false } = album;
    const chosen = assign(this.costs(items, tracks), items.length, tracks.length);
    const pairs = items.flatMap((item, row): Pair[] => {
      const index = (chosen[row] ?? -1) + 1;
      const track = tracks[index - 1];
      if (!track) return [];
      const distance = new Distance(this.rules.distance_weights);
      this.trackPenalties(
        distance,
        item,
        track,
        index,
        this.names.distance(item.title, track.title),
        isVarious,
      );
      return [{ item, track, index, distance }];
    });
    const taken = new Set(chosen);
    const missing = tracks.filter((_, at) => !taken.has(at));
    const unmatched = items.filter((_, row) => chosen[row] === -1);

    const distance = this.albumDistance(items, album);
    for (const pair of pairs) distance.add("tracks", pair.distance.value);
    distance.add("missing_tracks", 1, missing.length);
    distance.add("unmatched_tracks", 1, unmatched.length);
    return {
      source: album.source,
      info: album,
      album,
      distance,
      pairs: pairs.sort((a, b) => a.index - b.index),
      missing,
      unmatched,
    };
  }

  /** The distance of every file from every track. A box set has tens of thousands, so this is lean. */
  private costs(items: readonly Item[], tracks: readonly TrackInfo[]): Float64Array {
    const weights = this.rules.distance_weights;
    const titles = tracks.map(({ title }) => this.names.of(title));
    const costs = new Float64Array(items.length * tracks.length);
    const mean = {
      sum: 0,
      most: 0,
      add(name: string, penalty: number): void {
        const weight = weights.get(name) ?? 0;
        this.sum += weight * Math.min(1, Math.max(0, penalty));
        this.most += weight;
      },
    };
    items.forEach((item, row) => {
      const title = this.names.of(item.title);
      tracks.forEach((track, column) => {
        mean.sum = mean.most = 0;
        this.trackPenalties(
          mean,
          item,
          track,
          column + 1,
          Name.distance(title, titles[column] ?? title),
          false,
        );
        // Where nothing else tells tracks apart, the nearer length wins, and then the files' order.
        const nudge =
          1e-6 * Math.min(60, Math.abs(item.length - (track.length ?? item.length))) +
          1e-9 * Math.abs(row - column);
        costs[row * tracks.length + column] = ratio(mean.sum, mean.most) + nudge;
      });
    });
    return costs;
  }

  private trackPenalties(
    to: Penalties,
    item: Item,
    track: TrackInfo,
    index: number,
    title: number,
    withArtist: boolean,
  ): void {
    const { track_length_grace: grace, track_length_max: most } = this.rules;
    to.add("track_title", title);
    if (track.length)
      to.add("track_length", ratio(Math.abs(item.length - track.length) - grace, most));
    if (withArtist && track.artist && !isNoOne(item.artist)) {
      to.add(
        "track_artist",
        this.names.closest(item.artist, [track.artist, ...(track.artistAliases ?? [])]),
      );
    }
    if (index && item.track)
      to.add("track_index", Number(item.track !== index && item.track !== track.mediumIndex));
    if (item.disc && track.medium) to.add("medium", Number(item.disc !== track.medium));
    if (item.mb_trackid) to.add("track_id", Number(item.mb_trackid !== track.id));
    const identities = this.rules.identify(item);
    if (identities) to.add("track_id", Number(!identities.includes(track.id)));
  }

  private albumDistance(items: readonly Item[], album: Sourced<AlbumInfo>): Distance {
    const { preferred, distance_weights } = this.rules;
    const distance = new Distance(distance_weights);
    const compare = (name: string, measure: (mine: string, theirs: string) => number): void => {
      const [mine, theirs] = [likely(items, name), field(album, name)];
      if (mine && theirs) distance.add(name, measure(mine, theirs));
    };
    const byName = (mine: string, theirs: string): number => this.names.distance(mine, theirs);
    const prefer = (name: string, order: readonly RegExp[], otherwise: typeof byName): void => {
      const rank = order.findIndex((pattern) => pattern.test(field(album, name)));
      if (order.length > 0 && field(album, name))
        distance.add(name, rank < 0 ? 1 : rank / order.length);
      else compare(name, otherwise);
    };

    if (!album.isVarious)
      distance.add(
        "artist",
        this.names.closest(likelyArtist(items), [album.artist, ...(album.artistAliases ?? [])]),
      );
    distance.add("album", byName(likely(items, "album"), album.album));
    prefer("media", preferred.media, (mine, theirs) => Number(mine !== theirs));
    prefer("country", preferred.countries, byName);
    for (const name of ["label", "catalognum", "albumdisambig"]) compare(name, byName);
    const discsOff = Math.abs(Number(likely(items, "disctotal")) - discCount(album));
    if (likely(items, "disctotal")) distance.add("mediums", Math.sign(discsOff), discsOff || 1);
    if (likely(items, "mb_albumid"))
      distance.add("album_id", Number(likely(items, "mb_albumid") !== album.id));
    this.addYear(distance, Number(likely(items, "year")), album);
    this.addSource(distance, likely(items, "data_source"), album.source);
    return distance;
  }

  private addYear(distance: Distance, mine: number, album: AlbumInfo): void {
    const { thisYear, preferred } = this.rules;
    const [year, original] = [Number(field(album, "year")), Number(field(album, "original_year"))];
    const yearsOff = (from: number, since: number): number =>
      Math.abs(year - from) / Math.max(1, thisYear - since);
    if (year && preferred.original_year)
      distance.add("year", yearsOff(original || FIRST_YEAR, original || FIRST_YEAR));
    else if (year && mine)
      distance.add(
        "year",
        mine === year || mine === original ? 0 : original ? yearsOff(mine, original) : 1,
      );
  }

  private addSource(distance: Distance, before: string, source: string): void {
    const { sourcePenalties } = this.rules;
    // For new music a source is only as much worse as the user has put it below the best.
    const penalty =
      (sourcePenalties.get(source) ?? 0) - (before ? 0 : Math.min(...sourcePenalties.values()));
    if (before !== source && penalty > 0) distance.add("data_source", penalty);
  }
}
