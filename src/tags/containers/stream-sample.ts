import { parseBuffer } from "music-metadata";
import type { AudioProperties } from "../model.ts";

type Found = Omit<AudioProperties, "format" | "bytes"> & { readonly format?: string };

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
  if (mimeType !== "audio/mpeg") return found;
  // With no count of the frames, the sample has to stand for the whole.
  const isSteady = format.codecProfile === "CBR" || !format.duration;
  const bitrate = isSteady ? format.bitrate : (sample.length * 8) / found.length;
  const isAac = /ADTS/.test(format.container ?? "");
  return {
    ...found,
    bitrate,
    length: bitrate ? (bytes * 8) / bitrate : 0,
    ...(isAac && { format: "AAC" }),
  };
}
