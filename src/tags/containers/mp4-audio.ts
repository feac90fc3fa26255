import { Cursor } from "../binary.ts";
import { type AudioProperties, unlessDamaged } from "../model.ts";
import { atoms, bodies } from "../systems/atoms.ts";

const RATES = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350,
];
const NAMES: Readonly<Record<string, string>> = { alac: "ALAC", fLaC: "FLAC", Opus: "Opus" };

/** What an AAC stream's own descriptor says, where it says more than the sample entry. */
function aacDetails(descriptor: Buffer): Partial<AudioProperties> {
  const cursor = new Cursor(descriptor, "BE", 4);
  const enter = (): void => {
    cursor.uint(1);
    while (cursor.uint(1) & 0x80);
  };
  enter();
  cursor.take(3);
  enter();
  cursor.take(9);
  const bitrate = cursor.uint(4);
  enter();
  const config = cursor.uint(2);
  const [rate, layout] = [RATES[(config >> 7) & 15], (config >> 3) & 15];
  // A low rate may be doubled and one channel made two on decoding, so those prove nothing.
  return {
    bitrate,
    ...(rate && rate > 24_000 && { samplerate: rate }),
    ...(layout > 1 && layout < 8 && { channels: layout === 7 ? 8 : layout }),
  };
}

function alacDetails(cookie: Buffer): Partial<AudioProperties> {
  return {
    bitdepth: cookie.readUInt8(9),
    channels: cookie.readUInt8(13),
    bitrate: cookie.readUInt32BE(20),
    samplerate: cookie.readUInt32BE(24),
  };
}

export function mp4Audio(moov: Buffer, bytes: number): AudioProperties {
  const media = bodies(moov, "trak.mdia").find(
    (body) => bodies(body, "hdlr")[0]?.toString("latin1", 8, 12) === "soun",
  );
  const [header] = bodies(media, "mdhd");
  const [entry] = atoms(bodies(media, "minf.stbl.stsd")[0]?.subarray(8));
  if (!header || !entry) throw new Error("it holds no audio");
  const times = new Cursor(header, "BE", header[0] === 1 ? 20 : 12);
  const scale = times.uint(4);
  const details = unlessDamaged(() => {
    const [aac, alac] = ["esds", "alac"].map((name) => bodies(entry.body.subarray(28), name)[0]);
    return aac ? aacDetails(aac) : alac && alacDetails(alac);
  });
  return {
    format: NAMES[entry.name] ?? "AAC",
    length: times.uint(header[0] === 1 ? 8 : 4) / scale,
    channels: entry.body.readUInt16BE(16),
    bitdepth: entry.body.readUInt16BE(18),
    samplerate: entry.body.readUInt16BE(24) || scale,
    bytes,
    ...details,
  };
}
