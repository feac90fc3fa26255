// What the two commands share: going through many tracks, a batch at a time.
import os from "node:os";
import { chunks, type Host, type Item, reason, type Sequence } from "chard";
import type { Print } from "./fpcalc.ts";

export interface Printed {
  readonly item: Item;
  readonly print: Print;
}

/** Enough to keep the cores busy, and little to lose at Ctrl-C. */
const BATCH = Math.max(32, os.availableParallelism() * 4);

/** Fingerprints the items, and hands them on in batches. One that fails is named and left out. */
export async function inBatches(
  host: Host,
  label: string,
  items: Sequence<Item>,
  print: (item: Item) => Promise<Print>,
  use: (batch: readonly Printed[]) => Promise<void>,
): Promise<void> {
  const progress = host.ui.progress(label);
  let done = 0;
  const attempt = async (item: Item): Promise<Printed[]> => {
    try {
      return [{ item, print: await print(item) }];
    } catch (error) {
      if (!host.signal.aborted) host.log.error(`${item.path}: ${reason(error)}`);
      return [];
    } finally {
      progress.update(++done, items.length);
    }
  };
  try {
    for (const batch of chunks(items, BATCH)) {
      await use((await Promise.all(batch.map(attempt))).flat());
      host.signal.throwIfAborted();
    }
  } finally {
    progress.stop();
  }
}
