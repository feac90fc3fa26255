// `beet disc mp3` and `beet disc audio`.
import {
  count,
  findProgram,
  type Host,
  type Invocation,
  resolvePath,
  type Services,
  UserError,
} from "chard";
import { DATA_SECTOR, fit, type Fit, gapFrames, type Medium, mediumFor } from "./fit.ts";
import { withFlags } from "./flags.ts";
import { Folder, type Slot } from "./folder.ts";
import { Maker } from "./maker.ts";
import { INSTALL_FFMPEG, type Kind, type OPTIONS, type Settings } from "./settings.ts";
import { clock, CUE_SHEET, cueSheet, fileName } from "./text.ts";
import { LeftOut, type Listing, readTracks, type Track } from "./tracks.ts";

type Asked = Invocation<typeof OPTIONS>;

interface Plan extends Fit<Track> {
  readonly slots: readonly (Slot & Track)[];
}

async function open(
  playlists: Services["playlists"],
  { args, options: { playlist } }: Asked,
): Promise<Listing> {
  if (args.length > 0 === (playlist !== undefined))
    throw new UserError("name the tracks either by a query or with --playlist");
  const listing = await playlists.open(playlist ?? { query: args });
  if (listing.entries.length > 0) return listing;
  throw new UserError(playlist === undefined ? "no tracks match" : `${playlist} has no tracks`);
}

function summary(kind: Kind, { chosen, bitrate, sectors }: Plan, medium: Medium): string {
  const tracks = count(chosen.length, "track");
  if (kind === "audio") return `${tracks}, ${clock(sectors)} of ${clock(medium.sectors)}`;
  const size = (amount: number): string => ((amount * DATA_SECTOR) / 2 ** 20).toFixed(1);
  return `${tracks} at up to ${bitrate} kbps, ${size(sectors)} of ${size(medium.sectors)} MiB`;
}

export async function makeDisc(
  host: Host,
  kind: Kind,
  config: Settings,
  asked: Asked,
): Promise<number> {
  const { output, pretend } = asked.options;
  const settings = withFlags(config, asked.options);
  if (!output) throw new UserError("name the folder to fill with -o DIR");
  if (!pretend && !findProgram("ffmpeg"))
    throw new UserError(`ffmpeg is not installed; ${INSTALL_FFMPEG}`);
  const folder = new Folder(host, resolvePath(output));
  const playlists = await host.borrow("playlists", "playlist");
  const listing = await open(playlists, asked);
  const leftOut = new LeftOut(host, listing.entries, playlists);
  const tracks = await readTracks(host, listing, leftOut);
  await folder.survey(tracks.map(({ item }) => item.path));
  const medium = mediumFor(kind, settings);
  const maker = new Maker(host, kind, settings);
  const usable = (): Track[] => tracks.filter(({ at }) => !leftOut.has(at));

  function planned(): Plan {
    const found = fit(
      usable(),
      medium,
      (track, bitrate) =>
        folder.ledger.sectors.get(maker.key(track, bitrate)) ?? maker.estimate(track, bitrate),
    );
    const slots = found.chosen.map((track, at, { length }) => ({
      ...track,
      name: fileName(track.item, at + 1, length, maker.extension),
      key: maker.key(track, found.bitrate),
    }));
    folder.requireFree([
      ...slots.map(({ name }) => name),
      ...(kind === "audio" ? [CUE_SHEET] : []),
    ]);
    return { ...found, slots };
  }

  let made = 0;
  /** False once there is nothing to make: the plan then rests on real sizes alone. */
  async function makeLacking({ slots, bitrate }: Plan): Promise<boolean> {
    const lacking = [...new Map(slots.map((it) => [it.key, it])).values()].filter(
      ({ key }) => !folder.has(key),
    );
    if (lacking.length === 0) return false;
    // What no track can do without fails here, once.
    await host.borrow("transcoder", "convert");
    if (settings.normalize) await host.borrow("loudness", "replaygain");
    await folder.ledger.save();
    const label = kind === "mp3" ? `Encoding at ${bitrate} kbps` : "Decoding";
    const name = ({ at }: Slot & Track): string => leftOut.name(at);
    // A bad file has to drop out before the room that it claims has the others encoded anew.
    const untried = lacking.filter((slot) =>
      medium.bitrates.every((it) => !folder.ledger.sectors.has(maker.key(slot, it))),
    );
    await host.each(
      untried.length > 0 ? untried : lacking,
      { label, name, threads: settings.threads },
      (slot) =>
        leftOut.unlessFailing(
          slots.filter(({ key }) => key === slot.key).map(({ at }) => at),
          async () => {
            await maker.make(slot, bitrate, folder.file(slot.name), (file, sectors) =>
              folder.keep(slot.key, file, sectors),
            );
            made++;
          },
        ),
    );
    return true;
  }

  let plan = planned();
  while (!pretend && (await makeLacking(plan))) plan = planned();
  const { slots } = plan;
  const chosen = new Set(plan.chosen);
  for (const track of usable()) if (!chosen.has(track)) leftOut.add(track.at, "Does not fit");

  if (!pretend) {
    const cue =
      kind === "audio" ? cueSheet(listing.name, slots, gapFrames(settings.gap)) : undefined;
    await folder.writeReport(leftOut.size > 0 ? await leftOut.csv() : undefined);
    if (slots.length > 0) await folder.arrange(slots, cue);
  }
  host.ui.printAll(slots.map(({ name }) => folder.file(name)));
  const [stranger, ...others] = folder.strangers();
  if (stranger !== undefined && slots.length > 0) {
    const more = others.length > 0 ? ` and ${others.length} more` : "";
    host.log.warn(`not counted, and no part of the disc: ${folder.file(stranger)}${more}`);
  }
  if (leftOut.size > 0)
    host.log.warn(
      `${count(leftOut.size, "track")} left out${pretend ? "" : `; see ${folder.report}`}`,
    );
  if (slots.length === 0) throw new UserError("no track can go on the disc");
  host.log.info(`${summary(kind, plan, medium)}; ${pretend ? "an estimate" : `${made} made now`}`);
  return Number(leftOut.size > 0);
}
