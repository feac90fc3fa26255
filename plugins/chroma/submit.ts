import { chunks, count, type Host, type HttpClient, type Item, reason, UserError } from "chard";
import { inBatches, type Printed } from "./batches.ts";
import { Acoustid, blameFor } from "./client.ts";
import { Fpcalc, isFingerprint, type Print } from "./fpcalc.ts";
import { description, toSubmission } from "./mapping.ts";
import { GET_CLIENT_KEY, GET_USER_KEY, type Settings } from "./settings.ts";

/** The service refuses large requests, at a size that it does not state. These are about 60 kB. */
const PER_REQUEST = 16;

function storedPrint({ acoustid_fingerprint: fingerprint, length }: Item): Print | undefined {
  const isUsable = isFingerprint(fingerprint) && length >= 1;
  return isUsable ? { fingerprint, duration: Math.floor(length) } : undefined;
}

/** `beet submit`. It changes nothing in the library. Gives the exit code. */
export async function submitLibrary(
  host: Host,
  http: HttpClient,
  { url, clientKey, userKey }: Settings,
  query: readonly string[],
  pretend: boolean,
): Promise<number> {
  const matching = host.library.ids("item", query);
  const items = host.library.stream("item", query, description);
  if (items.length < matching.length)
    host.log.info(
      `Leaving out ${count(matching.length - items.length, "track")} with no title or id.`,
    );
  if (pretend) {
    host.ui.printAll(Array.from(items, (item) => host.library.format(item)));
    return 0;
  }
  if (!userKey) throw new UserError(`submitting needs a user key; ${GET_USER_KEY}`);
  if (!clientKey) throw new UserError(`submitting needs an application key; ${GET_CLIENT_KEY}`);
  const acoustid = new Acoustid(http, url, clientKey);
  const fpcalc = new Fpcalc(host);
  if (Array.from(items, (item) => !storedPrint(item)).includes(true)) await fpcalc.check();

  let sent = 0;
  const send = async (batch: readonly Printed[]): Promise<void> => {
    let [left, why] = [batch, "AcoustID did not take it"];
    try {
      const submissions = batch.map(({ item, print }) => toSubmission(item, print));
      const isTaken = await acoustid.submit(userKey, submissions);
      left = batch.filter((_, at) => !isTaken[at]);
      sent += batch.length - left.length;
    } catch (error) {
      why = reason(error);
      if (blameFor(error) !== "track")
        throw new UserError(`${why}. Submitted ${sent} of ${count(items.length, "track")}.`);
    }
    // Only a track that is sent by itself gets its reason.
    for (const one of left) {
      if (batch.length > 1) await send([one]);
      else host.log.error(`${one.item.path}: ${why}`);
    }
  };
  await inBatches(
    host,
    "Submitting",
    items,
    async (item) => storedPrint(item) ?? fpcalc.print(item.path),
    async (batch) => {
      for (const some of chunks(batch, PER_REQUEST)) await send(some);
    },
  );
  const rest = sent < items.length ? `; ${items.length - sent} failed` : "";
  host.log.info(`Submitted ${count(sent, "track")}${rest}.`);
  return Number(sent < items.length);
}
