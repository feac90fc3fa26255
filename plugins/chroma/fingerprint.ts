import { count, type Host } from "chard";
import { inBatches, type Printed } from "./batches.ts";
import { Fpcalc } from "./fpcalc.ts";

/** `beet fingerprint`. Gives the exit code. */
export function fingerprintLibrary(
  host: Host,
  query: readonly string[],
  pretend: boolean,
): Promise<number> {
  const work = async (): Promise<number> => {
    const items = host.library.stream("item", query, (item) => !item.acoustid_fingerprint);
    if (items.length === 0) {
      const matching = host.library.ids("item", query);
      host.log.info(matching.length > 0 ? "Every track has a fingerprint." : "No tracks match.");
      return 0;
    }
    const fpcalc = new Fpcalc(host);
    await fpcalc.check();
    let done = 0;
    const store = async (batch: readonly Printed[]): Promise<void> => {
      const edits = batch.map(({ item, print }) => ({
        model: item,
        values: { acoustid_fingerprint: print.fingerprint },
      }));
      const { failed } = await host.changes.edit(edits, { pretend, move: false });
      done += edits.length - failed.length;
    };
    await inBatches(host, "Fingerprinting", items, (item) => fpcalc.print(item.path), store);
    const rest = done < items.length ? `; ${items.length - done} failed` : "";
    host.log.info(
      `${pretend ? "Would fingerprint" : "Fingerprinted"} ${count(done, "track")}${rest}.`,
    );
    return Number(done < items.length);
  };
  return pretend ? work() : host.changes.operation(work);
}
