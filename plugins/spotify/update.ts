// `beet spotifysync`.
import { count, httpFault, type Item, knownValues, type Values } from "chard";
import { FEATURES } from "./fields.ts";
import { trackIdOf } from "./links.ts";
import { popularityOf } from "./mapping.ts";
import type { Parts } from "./parts.ts";
import * as wire from "./wire.ts";

/** Values are stored as they come, so that an interruption costs little of the quota. */
const BATCH = 200;

interface Due {
  readonly id: number;
  readonly atSpotify: string;
  readonly name: string;
}

type Fetched = readonly [item: Due, values: Values];

/** Gives how many tracks it changed. The library is not locked while Spotify is asked. */
function store({ host }: Parts, fetched: readonly Fetched[], pretend: boolean): Promise<number> {
  const edit = async (): Promise<number> => {
    const edits = fetched.flatMap(([item, { isrc, ...values }]) => {
      const model = host.library.item(item.id);
      if (!model || trackIdOf(model) !== item.atSpotify) return [];
      return [{ model, values: { ...values, ...(isrc && !model.isrc ? { isrc } : {}) } }];
    });
    const { failed } = await host.changes.edit(edits, { move: false, pretend });
    return edits.length - failed.length;
  };
  return pretend ? edit() : host.changes.operation(edit);
}

export async function updateTracks(
  parts: Parts,
  query: readonly string[],
  { force = false, pretend = false },
): Promise<void> {
  const { host, client } = parts;
  const isDue = ({ flex }: Item): boolean =>
    force || (flex.spotify_updated ?? flex.spotify_track_popularity) === undefined;
  const items = Array.from(
    host.library.stream("item", query, (it) => trackIdOf(it) && isDue(it)),
    (it): Due => ({ id: it.id, atSpotify: trackIdOf(it) ?? "", name: host.library.format(it) }),
  );
  if (items.length === 0)
    return host.ui.info("No track with a spotify_track_id is left to fetch; -f fetches all again.");

  let hasFeatures = true;
  async function featuresOf(id: string): Promise<Values> {
    try {
      const found = hasFeatures ? await client.get(`audio-features/${id}`, wire.features) : {};
      return Object.fromEntries(
        Object.entries(found ?? {}).flatMap(([name, value]) =>
          name in FEATURES && typeof value === "number" ? [[`spotify_${name}`, value]] : [],
        ),
      );
    } catch (error) {
      if (httpFault(error)?.status !== 403) throw error;
      host.log.warn("Spotify gives this app no audio features");
      hasFeatures = false;
      return {};
    }
  }

  const fetched: Fetched[] = [];
  let stored = 0;
  const progress = host.ui.progress("Asking Spotify");
  try {
    const tracks = client.tracks(items.map(({ atSpotify }) => atSpotify));
    for (const [done, item] of items.entries()) {
      progress.update(done, items.length);
      const id = item.atSpotify;
      const { value: track } = await tracks.next();
      if (!track) {
        host.log.warn(`${item.name}: Spotify has no track ${id}`);
        continue;
      }
      const values = {
        ...knownValues(track.external_ids ?? {}),
        ...popularityOf(track),
        ...(await featuresOf(id)),
        spotify_updated: Math.floor(Date.now() / 1000),
      };
      if (fetched.push([item, values]) === BATCH)
        stored += await store(parts, fetched.splice(0), pretend);
    }
  } finally {
    progress.stop();
    if (fetched.length > 0) stored += await store(parts, fetched, pretend);
    host.ui.info(
      `${pretend ? "Would update" : "Updated"} ${stored} of ${count(items.length, "track")}.`,
    );
  }
}
