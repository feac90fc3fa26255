// Compares a target with its source, and sends the difference.
import { chunks, nameKey } from "chard";
import { diff, type Difference, type Holding, type Rules } from "./diff.ts";
import type { Ledger, PairKey } from "./ledger.ts";
import type { Site, SyncedEntry, Target } from "./site.ts";

export interface Settlement {
  readonly site: Site;
  readonly ledger: Ledger;
  readonly key: PairKey;
  readonly entries: readonly SyncedEntry[];
  readonly rules: Rules;
}

/** A search can miss a track that the target has. Its title is then reason enough to keep it. */
function namesakes(
  { site, entries }: Settlement,
  contents: readonly (string | undefined)[],
): string[] {
  const titles = new Set(
    entries.flatMap(({ match, title }) => (!match && title ? nameKey(title) : [])),
  );
  if (titles.size === 0) return [];
  return contents.filter((id): id is string => {
    const name = (id && site.describe?.(id)) ?? "";
    return [name, name.replace(/^.*? - /, "")].some((it) => titles.has(nameKey(it)));
  });
}

/** Without a target, what a new one would need. */
export async function compare(
  settlement: Settlement,
  target: Target | undefined,
): Promise<Difference> {
  const { ledger, key, entries, rules } = settlement;
  const rows = await ledger.holdings(key.target);
  const contents = (await target?.contents()) ?? [];
  const own = rows.filter(({ source }) => source === key.source);
  const others = rows.filter(({ source, state }) => source !== key.source && state !== "dropped");
  const spared =
    rules.removes === "extra" ? namesakes(settlement, contents) : others.map(({ track }) => track);
  const wanted = entries.flatMap(({ match }) => match?.id ?? []);
  const held = new Map(own.map(({ track, state }) => [track, state]));
  return diff({ wanted, contents, held, spared: new Set(spared) }, rules);
}

export async function carryOut(
  { ledger, key, rules }: Settlement,
  target: Target,
  difference: Difference,
): Promise<void> {
  const { removals, insertions, holdings, handedOver } = difference;
  const note = (ids: readonly string[], state: Holding | null): Promise<void> =>
    ledger.hold(
      key,
      ids.map((id) => [id, state]),
    );
  const heirs = handedOver.length > 0 ? await ledger.holdings(key.target) : [];
  for (const track of handedOver) {
    const heir = heirs.find(
      (it) => it.track === track && it.source !== key.source && it.state !== "dropped",
    );
    if (heir) await ledger.hold(heir, [[track, "added"]]);
  }
  await ledger.hold(key, holdings);

  const isCleared = rules.removes === "all" && target.clear !== undefined;
  if (isCleared) {
    // Otherwise, after a kill, the emptied target would look like someone's removals.
    await note(
      insertions.flatMap(({ ids }) => ids),
      null,
    );
    await target.clear?.();
  }
  for (const ids of chunks(removals, target.batch)) {
    if (!isCleared) await target.remove(ids);
    await note(ids, null);
  }
  const runs = target.isOrdered
    ? insertions
    : [{ position: 0, ids: insertions.flatMap(({ ids }) => ids) }];
  for (const run of runs) {
    let { position } = run;
    for (const ids of chunks(run.ids, target.batch)) {
      await note(ids, "sending");
      await target.add(ids, position);
      await note(ids, "added");
      position += ids.length;
    }
  }
  await target.finish?.();
}
