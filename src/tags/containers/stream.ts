// Bare audio streams with tags stuck on at the ends: MP3, ADTS, Monkey's Audio, WavPack, Musepack.
import { only, type Values } from "../../fields/model.ts";
import { readFields } from "../fields.ts";
import { type AudioProperties, type Container, unlessDamaged } from "../model.ts";
import type { Source, Span } from "../source.ts";
import { ApeTags } from "../systems/ape.ts";
import { Id3Tags } from "../systems/id3.ts";
import { Id3v1 } from "../systems/id3v1.ts";

import { countedMp3 } from "./mpeg.ts";

export type StreamKind = "mpeg" | "ape" | "wavpack" | "musepack";

const KINDS = {
  mpeg: { format: "MP3", mimeType: "audio/mpeg" },
  ape: { format: "APE", mimeType: "audio/ape" },
  wavpack: { format: "WavPack", mimeType: "audio/wavpack" },
  musepack: { format: "Musepack", mimeType: "audio/musepack" },
} as const;

/** Enough of a stream to tell its properties. */
const SAMPLE_BYTES = 2 ** 16;

/** Monkey's Audio before version 3.98, which music-metadata does not read. */
function earlyApe(head: Buffer, bytes: number): AudioProperties {
  const [version, level, flags] = [
    head.readUInt16LE(4),
    head.readUInt16LE(6),
    head.readUInt16LE(8),
  ];
  const perFrame = version >= 3950 ? 294_912 : version >= 3900 || level === 4000 ? 73_728 : 9216;
  const samples = Math.max(0, head.readUInt32LE(24) - 1) * perFrame + head.readUInt32LE(28);
  const samplerate = head.readUInt32LE(12);
  const bitdepth = flags & 1 ? 8 : flags & 8 ? 24 : 16;
  return {
    format: "APE",
    channels: head.readUInt16LE(10),
    samplerate,
    bitdepth,
    length: samples / samplerate,
    bytes,
  };
}

/** Musepack 7, whose sample rate and channels music-metadata gets wrong. */
function musepack7(head: Buffer, bytes: number): AudioProperties {
  const samplerate = [44_100, 48_000, 37_800, 32_000][head.readUInt8(10) & 3] ?? 0;
  const length = Math.max(0, head.readUInt32LE(4) * 1152 - 576) / samplerate;
  return { format: "Musepack", channels: 2, samplerate, length, bytes };
}

export async function streamAudio(
  source: Source,
  kind: StreamKind,
  { start, end }: Span,
): Promise<AudioProperties> {
  const bytes = end - start;
  const counted = kind === "mpeg" && countedMp3(source.peek(start, Math.min(bytes, 2048)), bytes);
  if (counted) return counted;
  const sample = source.peek(start, Math.min(bytes, SAMPLE_BYTES));
  if (kind === "ape" && sample.readUInt16LE(4) < 3980) return earlyApe(sample, bytes);
  if (source.text(start, 3) === "MP+") return musepack7(sample, bytes);
  const { sampleProperties } = await import("./stream-sample.ts");
  const found = await sampleProperties(sample, KINDS[kind].mimeType, bytes);
  return { format: KINDS[kind].format, bytes, ...found };
}

/** `id3End` is where the first ID3v2 tag ends, and `start` is where the audio starts. */
export function openStream(
  source: Source,
  kind: StreamKind,
  id3End: number,
  start: number,
): Container {
  const v1 = Id3v1.find(source);
  const apeEnd = source.size - (v1?.bytes.length ?? 0);
  const id3 = new Id3Tags(source.read(0, id3End));
  const ape =
    kind === "mpeg"
      ? unlessDamaged(() => new ApeTags(source, apeEnd))
      : new ApeTags(source, apeEnd);
  const tags = kind === "mpeg" || !ape ? id3 : ape;
  const trailer = v1 ? [v1.bytes] : [];

  return {
    tags,
    foreign(): Values {
      const other = tags === id3 ? ape : id3;
      return { ...v1?.read(), ...(other && readFields(other)) };
    },
    // Beside a full tag, the first 28 characters of some comment are not worth having.
    trailer: v1 && {
      read: () => only(v1.read(), (name) => name !== "comments"),
      update: (values) => v1.update(values),
    },
    audio: () => streamAudio(source, kind, { start, end: ape?.start ?? apeEnd }),
    render: ({ id3v23 }) =>
      tags instanceof ApeTags
        ? [{ start: 0, end: tags.start }, tags.render(), ...trailer]
        : [id3.render(id3v23), { start: id3End, end: apeEnd }, ...trailer],
  };
}
