// Finds Spotify's track for an entry.
import { type Host, httpFault, TrackIndex } from "chard";
import { type Client, MOST_RESULTS } from "./client.ts";
import { readLink, trackIdOf } from "./links.ts";
import { detailsOf, entryOf } from "./mapping.ts";
import type { Entry, Match } from "./model.ts";
import type { Settings } from "./settings.ts";
import { searchesFor } from "./terms.ts";

/** One title that Spotify cannot take would otherwise hold up all that follow it, in every run. */
function nothingIfUnreadable(error: unknown): never[] {
  const fault = httpFault(error);
  if (fault?.status === 400 && /query/i.test(fault.body)) return [];
  throw error;
}

const ESCAPES: Readonly<Record<string, string>> = { "&amp;": "&", "&quot;": '"', "&#39;": "'" };

/** Lists that were made of web pages have these left in them. */
const unescaped = (text: string | undefined): string | undefined =>
  text?.replace(/&#?\w+;/g, (it) => ESCAPES[it] ?? it);

export class Finder {
  /** How many entries have been searched for. */
  searched = 0;

  constructor(
    private readonly host: Host,
    private readonly settings: Settings,
    private readonly client: Client,
  ) {}

  identify(entries: readonly Entry[]): (string | undefined)[] {
    const ids = [...new Set(entries.flatMap(({ itemId }) => itemId ?? []))];
    const items = this.host.library.streamByIds("item", ids);
    const known = new Map(Array.from(items, (item) => [item.id, trackIdOf(item)]));
    return entries.map(({ location = "", itemId = 0 }) => {
      const link = readLink(location);
      return link?.kind === "track" ? link.id : known.get(itemId);
    });
  }

  async search(given: Entry): Promise<Match | undefined> {
    const { search_query_ascii, tiebreak } = this.settings;
    const entry = this.respelled({
      ...given,
      title: unescaped(given.title),
      artist: unescaped(given.artist),
    });
    this.searched++;
    for (const q of searchesFor(entry, search_query_ascii)) {
      const tracks = await this.client.searchTracks(q, MOST_RESULTS).catch(nothingIfUnreadable);
      if (tiebreak === "popularity")
        tracks.sort((a, b) => (b.popularity ?? 0) - (a.popularity ?? 0));
      // What a code finds has that code, even where the reply leaves it out.
      const asked = /^isrc:(\w+)$/.exec(q)?.[1];
      const candidates = tracks.map((wire) => {
        const facts = entryOf(wire);
        return { ...facts, isrc: facts.isrc ?? asked, wire };
      });
      const found = new TrackIndex(candidates).find(entry);
      if (!found) continue;
      const { track, method, score } = found;
      return { id: track.wire.id, method, score, details: detailsOf(track.wire) };
    }
    return undefined;
  }

  private respelled(entry: Entry): Entry {
    return this.settings.regex.reduce((so: Entry, { field, search, replace }) => {
      const name = field === "albumartist" ? "artist" : field;
      return { ...so, [name]: so[name]?.replace(search, replace) };
    }, entry);
  }
}
