// `beet deezerupdate`.
import { type Host, type Item, reason, type Values } from "chard";
import type { Client } from "./client.ts";
import { rankFields } from "./mapping.ts";

/** A large library takes hours, so ranks are stored as they come: an interruption costs little. */
const BATCH = 1000;
/** After this many failures in a row, Deezer is taken to be down. */
const PATIENCE = 3;

interface Fetched {
  readonly item: Item;
  readonly values: Values;
}

function deezerId({ flex, mb_trackid }: Item): number {
  const id = Number(flex.deezer_track_id ?? (flex.data_source === "Deezer" ? mb_trackid : ""));
  return Number.isSafeInteger(id) && id > 0 ? id : 0;
}

/** Gives how many tracks it changed. The library is not locked while Deezer is asked. */
function store(host: Host, fetched: readonly Fetched[], pretend: boolean): Promise<number> {
  const { library, changes } = host;
  const edit = async (): Promise<number> => {
    const edits = fetched.flatMap(({ item, values }) => {
      const model = library.item(item.id);
      return model && deezerId(model) === deezerId(item) ? [{ model, values }] : [];
    });
    const { failed } = await changes.edit(edits, { write: false, move: false, pretend });
    return edits.length - failed.length;
  };
  return pretend ? edit() : changes.operation(edit);
}

/** Gives the exit code. */
export async function updateRanks(
  host: Host,
  client: Client,
  query: readonly string[],
  pretend: boolean,
): Promise<number> {
  const { library, log } = host;
  const items = library.stream("item", query, deezerId);
  if (items.length === 0) {
    log.info("no tracks with a deezer_track_id match the query");
    return 0;
  }

  const fetched: Fetched[] = [];
  let [done, stored, failures, inARow] = [0, 0, 0, 0];
  const progress = host.ui.progress("Asking Deezer");
  try {
    for (const item of items) {
      progress.update(done++, items.length);
      try {
        const track = await client.track(deezerId(item), { isFresh: true });
        if (track?.rank === undefined)
          log.warn(`${library.format(item)}: Deezer has no rank for it`);
        else fetched.push({ item, values: rankFields(track, Math.floor(Date.now() / 1000)) });
        inARow = 0;
      } catch (error) {
        log.error(`${library.format(item)}: ${reason(error)}`);
        failures++;
        if (++inARow === PATIENCE) break;
      }
      if (fetched.length === BATCH) stored += await store(host, fetched.splice(0), pretend);
    }
  } finally {
    progress.stop();
  }
  if (fetched.length > 0) stored += await store(host, fetched, pretend);
  const ending = inARow === PATIENCE ? `, and stopped after ${PATIENCE} failures in a row` : "";
  log.info(`${pretend ? "would update" : "updated"} ${stored} of ${items.length} ranks${ending}`);
  return failures > 0 ? 1 : 0;
}
