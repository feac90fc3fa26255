import { type IFormat, parseBuffer } from "music-metadata";
import type { AudioProperties } from "../model.ts";

type Found = Omit<AudioProperties, "format" | "bytes"> & { readonly format?: string };

/** LAME's numbers for its ways to spend bits. */
const LAME_MODES = ["", "CBR", "ABR", "VBR", "VBR", "VBR", "VBR", "", "CBR", "ABR"];

/** How beets spells out the letter after LAME's version. */
const LAME_RELEASES: Readonly<Record<string, string>> = {
  " ": ".0",
  r: ".1+",
  a: " (alpha)",
  b: " (beta)",
};

/** The properties of a stream of `bytes` bytes, from a sample of its start. */
export async function sampleProperties(
  sample: Buffer,
  mimeType: string,
  bytes: number,
): Promise<Found> {
  const options = { duration: true, skipCovers: true, skipPostHeaders: true };
  const { format } = await parseBuffer(sample, { mimeType }, options);
  if (!format.sampleRate) throw new Error("it holds no audio that chard can read");
  const found = {
    samplerate: format.sampleRate,
    channels: format.numberOfChannels ?? 0,
    bitdepth: format.bitsPerSample,
    length: format.duration ?? 0,
  };
  return mimeType === "audio/mpeg" ? { ...found, ...mpegDetails(sample, format, bytes) } : found;
}

function mpegDetails(sample: Buffer, format: IFormat, bytes: number): Partial<Found> {
  const text = sample.toString("latin1", 0, 2048);
  const samplesPerFrame = (format.sampleRate ?? 0) < 32_000 ? 576 : 1152;
  const header = /\0{4}(Xing|Info|VBRI)/.exec(text);
  const at = (header?.index ?? 0) + 4;
  const kind = at + 200 < sample.length ? header?.[1] : undefined;
  const frames =
    kind === "VBRI"
      ? sample.readUInt32BE(at + 14)
      : kind && sample.readUInt8(at + 7) & 1
        ? sample.readUInt32BE(at + 8)
        : 0;
  if (!frames) {
    // With no count of the frames, the sample has to stand for the whole.
    const steady = format.codecProfile === "CBR" || !format.duration;
    const bitrate = steady ? format.bitrate : (sample.length * 8) / (format.duration ?? 1);
    const isAac = /ADTS/.test(format.container ?? "");
    return {
      bitrate,
      length: bitrate ? (bytes * 8) / bitrate : 0,
      ...(isAac && { format: "AAC" }),
    };
  }
  const lame = /^LAME(\d\.\d+)(.?)/.exec(text.slice(at + 120, at + 129));
  const mode =
    (lame && LAME_MODES[sample.readUInt8(at + 129) & 15]) || (kind === "Info" ? "CBR" : "VBR");
  const stated = lame ? sample.readUInt8(at + 140) : 0;
  const quality = Math.floor((100 - sample.readUInt32BE(at + 116)) / 10);
  const settings: Readonly<Record<string, string>> = {
    CBR: `-b ${stated === 255 ? 320 : stated}`,
    ABR: `--abr ${stated}`,
    VBR: `-V ${quality}`,
  };
  // LAME records how many samples of silence the frames add at either end.
  const gaps = lame ? sample.readUIntBE(at + 141, 3) : 0;
  const [samples, rate] = [frames * samplesPerFrame, format.sampleRate ?? 1];
  const statedBytes =
    kind !== "VBRI" && sample.readUInt8(at + 7) & 2 ? sample.readUInt32BE(at + 12) : bytes;
  return {
    length: Math.max(0, samples - (gaps >> 12) - (gaps & 0xfff)) / rate,
    bitrate: mode === "CBR" ? format.bitrate : (statedBytes * 8 * rate) / samples,
    bitrate_mode: mode,
    encoder_info: lame ? `LAME ${lame[1]}${LAME_RELEASES[lame[2] ?? ""] ?? ".0+"}` : "",
    encoder_settings: lame ? settings[mode] : "",
  };
}
