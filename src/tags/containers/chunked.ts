// WAV and AIFF: lists of chunks, one of which is an ID3 tag.
import type { Values } from "../../fields/model.ts";
import { decodeWestern } from "../../system/western.ts";
import { latin1, uint } from "../binary.ts";
import type { AudioProperties, Container } from "../model.ts";
import { lengthOf, type Source, type Span } from "../source.ts";
import { Id3Tags } from "../systems/id3.ts";
import { streamAudio } from "./stream.ts";

type Order = "BE" | "LE";

interface Chunk {
  readonly id: string;
  /** Of the header; the body starts 8 bytes on. */
  readonly start: number;
  readonly size: number;
}

const MPEG_LAYER_3 = 0x55;
const MAX_CHUNKS = 10_000;
const MAX_TRAILER = 2 ** 16;

/** The text chunks of both formats, which some programs write instead of ID3. */
const TEXT_CHUNKS: Readonly<Record<string, string>> = {
  INAM: "title",
  IART: "artist",
  IPRD: "album",
  ICMT: "comments",
  IGNR: "genres",
  ICRD: "year",
  ITRK: "track",
  IPRT: "track",
  NAME: "title",
  AUTH: "artist",
};

const endOf = ({ start, size }: Chunk): number => start + 8 + size + (size % 2);

function chunks(source: Source, from: number, to: number, order: Order): Chunk[] {
  const found: Chunk[] = [];
  for (let start = from; start + 8 <= to && found.length < MAX_CHUNKS;) {
    const id = source.text(start, 4);
    if (!/^[ -~]{4}$/.test(id)) break;
    const chunk = { id, start, size: source.read(start + 4, 4)[`readUInt32${order}`]() };
    found.push(chunk);
    start = endOf(chunk);
  }
  return found;
}

/** Whether what follows the last chunk may be audio or further chunks, which a new tag would split. */
function hasStrayData(source: Source, end: number, declaredEnd: number): boolean {
  if (end >= source.size) return false;
  const rest = source.read(end, Math.min(source.size - end, MAX_TRAILER));
  if (/^(TAG|ID3|APETAGEX)/.test(rest.toString("latin1", 0, 8))) return false;
  return (
    source.size - end > MAX_TRAILER ||
    rest.subarray(0, Math.max(0, declaredEnd - end)).some(Boolean)
  );
}

function waveAudio(format: Buffer, bytes: number): AudioProperties {
  const perSecond = format.readUInt32LE(8);
  return {
    format: "WAVE",
    channels: format.readUInt16LE(2),
    samplerate: format.readUInt32LE(4),
    bitdepth: format.length >= 16 ? format.readUInt16LE(14) : 0,
    bitrate: perSecond * 8,
    length: bytes / perSecond,
    bytes,
  };
}

function aiffAudio(common: Buffer, bytes: number): AudioProperties {
  const [channels, bitdepth] = [common.readUInt16BE(0), common.readUInt16BE(6)];
  // An 80-bit float: the exponent, then the significand.
  const samplerate = Math.round(
    common.readUInt32BE(10) * 2 ** (common.readUInt16BE(8) - 16_383 - 31),
  );
  const length = common.readUInt32BE(2) / samplerate;
  return {
    format: "AIFF",
    channels,
    bitdepth,
    samplerate,
    length,
    bitrate: channels * bitdepth * samplerate,
    bytes,
  };
}

export function openChunked(source: Source, order: Order): Container {
  const declaredEnd = 8 + source.read(4, 4)[`readUInt32${order}`]();
  // Some programs leave the outer size too small, with the tag behind it.
  const all = chunks(source, 12, source.size, order).filter(
    (chunk) => chunk.start < declaredEnd || endOf(chunk) <= source.size + 1,
  );
  const find = (id: string): Chunk | undefined =>
    all.find((chunk) => chunk.id.toLowerCase() === id);
  const body = ({ start, size }: Chunk): Buffer => source.read(start + 8, size);
  const [format, sound] =
    order === "LE" ? [find("fmt "), find("data")] : [find("comm"), find("ssnd")];
  if (!format || !sound) throw new Error("it holds no audio");
  const old = find("id3 ");
  const isInfo = ({ id, start }: Chunk): boolean =>
    id === "LIST" && source.text(start + 8, 4) === "INFO";
  const isOtherTag = (chunk: Chunk): boolean =>
    chunk !== old && (isInfo(chunk) || /^(NAME|AUTH|ANNO|\(c\) |id3 |ID3 )$/.test(chunk.id));
  const tags = new Id3Tags(old ? body(old) : Buffer.alloc(0));

  return {
    tags,
    foreign(): Values {
      const lists = all.filter(isInfo);
      const inner = lists.flatMap((list) =>
        chunks(source, list.start + 12, Math.min(source.size, endOf(list)), order),
      );
      const entries = (old ? [] : [...all, ...inner]).flatMap((chunk) => {
        const field = TEXT_CHUNKS[chunk.id];
        if (!field) return [];
        const bytes = latin1(body(chunk).toString("latin1").replace(/\0.*/s, ""));
        const text = decodeWestern(bytes).replace(/\r\n?/g, "\n");
        const number = parseInt(text) || 0;
        return [
          [
            field,
            field === "genres" ? [text] : field === "year" || field === "track" ? number : text,
          ] as const,
        ];
      });
      return Object.fromEntries(entries);
    },
    audio() {
      const start = sound.start + 8;
      const end = Math.min(start + sound.size, source.size);
      if (order === "BE") return aiffAudio(body(format), end - start);
      const isMp3 = body(format).readUInt16LE(0) === MPEG_LAYER_3;
      return isMp3
        ? streamAudio(source, "mpeg", { start, end })
        : waveAudio(body(format), end - start);
    },
    // A program that writes to a pipe states the largest size that there is.
    isCutOff: () => endOf(sound) > source.size + 1 && sound.size < 2 ** 31 - 2 ** 16,
    sound: () => [
      { start: sound.start + 8, end: Math.min(sound.start + 8 + sound.size, source.size) },
    ],
    render({ id3v23, isBare }) {
      const end = Math.max(...all.map(endOf));
      if (end > source.size + 1 || sound.size === 0)
        throw new Error("it is cut off, or does not state its length");
      if (hasStrayData(source, end, declaredEnd))
        throw new Error("the sizes that it states do not fit its content");
      const tag = tags.render(id3v23);
      const [start, resume] = old ? [old.start, endOf(old)] : [end, end];
      const upTo = (offset: number): number => Math.min(offset, source.size);
      const dropped = isBare ? all.filter(isOtherTag) : [];
      const kept = (from: number, to: number): Span[] => {
        const gaps = dropped.filter((chunk) => chunk.start >= from && chunk.start < to);
        return [from, ...gaps.map(endOf)].map((offset, at) => ({
          start: upTo(offset),
          end: upTo(gaps[at]?.start ?? to),
        }));
      };
      const before = kept(8, start);
      const hasTrailer = source.size - end === 128 && source.text(end, 3) === "TAG";
      const inside = [
        ...before,
        // The last chunk may lack the byte that pads it to an even length.
        Buffer.alloc(lengthOf(before) % 2),
        Buffer.concat([
          latin1(old?.id ?? (order === "LE" ? "id3 " : "ID3 ")),
          uint(tag.length, 4, order),
          tag,
          Buffer.alloc(tag.length % 2),
        ]),
        ...kept(resume, end),
      ];
      return [
        { start: 0, end: 4 },
        uint(lengthOf(inside), 4, order),
        ...inside,
        ...(isBare && hasTrailer ? [] : [{ start: upTo(end), end: source.size }]),
      ];
    },
  };
}
