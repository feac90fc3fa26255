import { parseBuffer } from "music-metadata";
import type { AudioProperties } from "../model.ts";

/** The properties of an MPEG or ADTS stream that does not state its length, from a sample of it. */
export async function sampleProperties(sample: Buffer, bytes: number): Promise<AudioProperties> {
  const options = { duration: true, skipCovers: true, skipPostHeaders: true };
  const parsed = await parseBuffer(sample, { mimeType: "audio/mpeg" }, options).catch(
    () => undefined,
  );
  const {
    sampleRate,
    numberOfChannels = 0,
    duration,
    bitrate: stated,
    codecProfile,
    container = "",
  } = parsed?.format ?? {};
  if (!sampleRate) throw new Error("it holds no audio that chard can read");
  const bitrate = codecProfile === "CBR" || !duration ? stated : (sample.length * 8) / duration;
  return {
    format: container.includes("ADTS") ? "AAC" : "MP3",
    samplerate: sampleRate,
    channels: numberOfChannels,
    bitrate,
    length: bitrate ? (bytes * 8) / bitrate : 0,
    bytes,
  };
}
