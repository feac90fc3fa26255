import type { Item } from "../fields/model.ts";
import type { AlbumInfo, Sourced, TrackInfo } from "../match/info.ts";
import { agreed, isNoOne, likely, likelyArtist } from "../match/likely.ts";
import { Matcher } from "../match/matcher.ts";
import { type Proposal, propose } from "../match/recommend.ts";
import type { Rules } from "../match/rules.ts";
import { asciify } from "../system/asciify.ts";
import type { ImporterParts, Task } from "./session.ts";

export type Candidate = Sourced<AlbumInfo> | Sourced<TrackInfo>;

/** What the user asks for in place of what the tags say. */
export type Wish =
  { readonly ids: readonly string[] } | { readonly artist: string; readonly name: string };

/** Finds candidates for tasks, and ranks them. */
export class Search {
  private hasSaidOffline = false;

  constructor(private readonly parts: ImporterParts) {}

  rank({ items }: Task, candidates: readonly Candidate[]): Proposal {
    const { library, sources } = this.parts;
    const identities = new Map<Item, readonly string[] | undefined>(
      items.map((item) => [item, sources.identify(item)]),
    );
    const rules: Rules = {
      ...library.settings.match,
      thisYear: new Date().getFullYear(),
      sourcePenalties: sources.penalties,
      asciify,
      identify: (item) => identities.get(item),
    };
    const matcher = new Matcher(rules);
    return propose(
      candidates.flatMap((info) =>
        "tracks" in info
          ? matcher.album(items, info)
          : items.map((item) => matcher.track(item, info)),
      ),
      rules,
    );
  }

  /** Tries the id in the tags first, and searches unless that gives a strong match. */
  async find(task: Task, wish?: Wish): Promise<Proposal> {
    const { items, isAlbum } = task;
    const { sources, options } = this.parts;
    const tagged = wish ? "" : agreed(items, isAlbum ? "mb_albumid" : "mb_trackid");
    const ids = wish && "ids" in wish ? wish.ids : tagged ? [tagged] : [];
    const byId = await Promise.all(
      ids.map((id) => (isAlbum ? sources.albums(id) : sources.tracks(id))),
    );
    const known = byId.flatMap(({ found }): Candidate[] => found);
    const first = this.rank(task, known);
    const isEnough =
      (wish && "ids" in wish) || (first.recommendation === "strong" && !options.timid);
    const answers = isEnough ? byId : [await this.search(task, wish)];

    task.isOffline = known.length === 0 && answers.some(({ isAnswered }) => !isAnswered);
    if (task.isOffline && !this.hasSaidOffline) {
      this.hasSaidOffline = true;
      this.parts.terminal.warn(
        "no metadata source could be reached; `beet import -A` imports music as it is, with the tags that it has",
      );
    }
    return isEnough
      ? first
      : this.rank(task, [...known, ...answers.flatMap(({ found }): Candidate[] => found)]);
  }

  private search(
    { items, isAlbum }: Task,
    wish: Wish | undefined,
  ): Promise<{ found: Candidate[]; isAnswered: boolean }> {
    const { sources } = this.parts;
    const typed = wish && "name" in wish ? wish : undefined;
    const [item] = items;
    if (!isAlbum && item)
      return sources.tracks({
        artist: typed?.artist ?? item.artist,
        title: typed?.name ?? item.title,
        item,
      });
    const artist = typed?.artist ?? likelyArtist(items);
    const isMixed =
      !typed &&
      (items.some(({ comp }) => comp) ||
        !(agreed(items, "albumartist") || agreed(items, "artist")));
    return sources.albums({
      artist,
      album: typed?.name ?? likely(items, "album"),
      isVarious: artist !== "" && (isMixed || isNoOne(artist)),
      items,
    });
  }
}
