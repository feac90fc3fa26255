// The headers of Monkey's Audio, WavPack and Musepack. music-metadata needs more of these files
// than their start, cannot read early Monkey's Audio, and misreads Musepack 7's sample rate.
import { Cursor } from "../binary.ts";
import type { AudioProperties } from "../model.ts";
import type { Source } from "../source.ts";

type Header = Omit<AudioProperties, "bytes">;

export function monkeysAudio(source: Source, start: number): Header {
  const head = source.read(start, 32);
  const version = head.readUInt16LE(4);
  const lengthOf = (frames: number, perFrame: number, inLast: number, rate: number): number =>
    (Math.max(0, frames - 1) * perFrame + inLast) / rate;
  if (version >= 3980) {
    const header = new Cursor(source.read(start + head.readUInt32LE(8), 24), "LE", 4);
    const [perFrame, inLast, frames] = [header.uint(4), header.uint(4), header.uint(4)];
    const [bitdepth, channels, samplerate] = [header.uint(2), header.uint(2), header.uint(4)];
    return {
      format: "APE",
      bitdepth,
      channels,
      samplerate,
      length: lengthOf(frames, perFrame, inLast, samplerate),
    };
  }
  const [level, flags, samplerate] = [
    head.readUInt16LE(6),
    head.readUInt16LE(8),
    head.readUInt32LE(12),
  ];
  const perFrame = version >= 3950 ? 294_912 : version >= 3900 || level === 4000 ? 73_728 : 9216;
  const length = lengthOf(head.readUInt32LE(24), perFrame, head.readUInt32LE(28), samplerate);
  return {
    format: "APE",
    channels: head.readUInt16LE(10),
    samplerate,
    bitdepth: flags & 1 ? 8 : flags & 8 ? 24 : 16,
    length,
  };
}

const WAVPACK_RATES = [
  6000, 8000, 9600, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000,
  192000,
];
const [MONO, LAST_OF_FRAME] = [4, 0x1000];
const ODD_RATE = 0x27;

/** A rate that is not in the table stands in one of the block's sub-blocks. */
function oddRate(source: Source, start: number): number {
  const cursor = new Cursor(
    source.read(start, 8 + source.read(start + 4, 4).readUInt32LE()),
    "LE",
    32,
  );
  for (;;) {
    const id = cursor.uint(1);
    const body = cursor.take(2 * cursor.uint(id & 0x80 ? 3 : 1));
    if ((id & 0x3f) === ODD_RATE) return body.readUIntLE(0, 3);
  }
}

export function wavPack(source: Source, start: number): Header {
  const head = source.read(start, 32);
  const flags = head.readUInt32LE(24);
  const samplerate = WAVPACK_RATES[(flags >> 23) & 15] ?? oddRate(source, start);
  // Each block holds one or two channels of a frame.
  let channels = 0;
  for (
    let at = start, own = 0;
    !(own & LAST_OF_FRAME) && channels < 64 && source.text(at, 4) === "wvpk";
  ) {
    const block = source.read(at, 32);
    own = block.readUInt32LE(24);
    if (block.readUInt32LE(20) > 0) channels += own & MONO ? 1 : 2;
    at += 8 + block.readUInt32LE(4);
  }
  const samples = head.readUInt32LE(12);
  return {
    format: "WavPack",
    channels,
    samplerate,
    bitdepth: ((flags & 3) + 1) * 8,
    length: samples === 0xffffffff ? 0 : samples / samplerate,
  };
}

const MUSEPACK_RATES = [44_100, 48_000, 37_800, 32_000];

export function musepack(source: Source, start: number): Header {
  const head = source.peek(start, 64);
  if (source.text(start, 3) === "MP+") {
    const samplerate = MUSEPACK_RATES[head.readUInt8(10) & 3] ?? 0;
    return {
      format: "Musepack",
      channels: 2,
      samplerate,
      length: Math.max(0, head.readUInt32LE(4) * 1152 - 576) / samplerate,
    };
  }
  const cursor = new Cursor(head, "BE", 4);
  const number = (): number => {
    let value = 0;
    for (let byte = 0x80; byte & 0x80; value = value * 128 + (byte & 0x7f)) byte = cursor.uint(1);
    return value;
  };
  if (cursor.take(2).toString() !== "SH") throw new Error("its structure is damaged");
  number();
  cursor.take(5);
  const samples = number() - number();
  const samplerate = MUSEPACK_RATES[cursor.uint(1) >> 5] ?? 0;
  return {
    format: "Musepack",
    samplerate,
    channels: (cursor.uint(1) >> 4) + 1,
    length: Math.max(0, samples) / samplerate,
  };
}
