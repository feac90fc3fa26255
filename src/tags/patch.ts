// How to get a file's old bytes back from its new ones.
import { createHash } from "node:crypto";

import { lengthOf, type Piece, type Source, type Span } from "./source.ts";

/** A stretch of the new file, bytes in base64, or a count of zero bytes. */
type Part = readonly [start: number, end: number] | string | number;

export interface Patch {
  readonly parts: readonly Part[];
  /** The stretches of the new file that were written, and a hash of them. */
  readonly written: readonly (readonly [start: number, end: number])[];
  readonly hash: string;
}

interface Placed {
  readonly bytes: Buffer;
  /** The offset in the new file. */
  readonly at: number;
}

const PROBE = 64;
const PROBE_STEP = 2048;
/** After this many probes in a row that find nothing, the rest is taken to be gone. */
const MAX_MISSES = 16;

function hashOf(buffers: readonly Buffer[]): string {
  return buffers.reduce((hash, bytes) => hash.update(bytes), createHash("sha256")).digest("base64");
}

/** Old bytes in terms of the new file, so that a cover that only moved is not stored again. */
function express(old: Buffer, written: readonly Placed[]): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;
  for (let at = 0, misses = 0; at + PROBE_STEP <= old.length;) {
    const probe = old.subarray(at, at + PROBE);
    const home = written.find(({ bytes }) => bytes.includes(probe));
    let from = home?.bytes.indexOf(probe) ?? 0;
    let [start, end] = [at, at];
    while (home && end < old.length && old[end] === home.bytes[from + end - at]) end++;
    if (!home || end - at < 4 * PROBE) {
      at += ++misses > MAX_MISSES ? Math.max(PROBE_STEP, old.length >> 5) : PROBE_STEP;
      continue;
    }
    for (; start > done && old[start - 1] === home.bytes[from - 1]; from--) start--;
    pieces.push(old.subarray(done, start), {
      start: home.at + from,
      end: home.at + from + end - start,
    });
    [done, at, misses] = [end, end, 0];
  }
  return [...pieces, old.subarray(done)];
}

/** Much of an old tag is padding. */
function literal(bytes: Buffer): Part[] {
  const zeros = Buffer.alloc(32);
  const parts: Part[] = [];
  let done = 0;
  for (let start; (start = bytes.indexOf(zeros, done)) >= 0;) {
    parts.push(bytes.toString("base64", done, start));
    for (done = start; bytes[done] === 0;) done++;
    parts.push(done - start);
  }
  return [...parts, bytes.toString("base64", done)].filter(Boolean);
}

/** The patch that turns the file made of `pieces` back into `source`. */
export function reversePatch(source: Source, pieces: readonly Piece[]): Patch {
  const written: Placed[] = [];
  const kept: (Span & { at: number })[] = [];
  let at = 0;
  for (const piece of pieces) {
    if (Buffer.isBuffer(piece)) written.push({ bytes: piece, at });
    else kept.push({ ...piece, at });
    at += lengthOf([piece]);
  }
  const large = written.filter(({ bytes }) => bytes.length >= PROBE_STEP);
  const back: Piece[] = [];
  let done = 0;
  for (const span of [
    ...kept.sort((a, b) => a.start - b.start),
    { start: source.size, end: source.size, at },
  ]) {
    if (span.start > done) back.push(...express(source.read(done, span.start - done), large));
    const start = Math.max(span.start, done);
    done = Math.max(done, span.end);
    back.push({ start: span.at + start - span.start, end: span.at + done - span.start });
  }
  return {
    parts: back
      .filter((piece) => lengthOf([piece]) > 0)
      .flatMap((it) => (Buffer.isBuffer(it) ? literal(it) : [[it.start, it.end] as const])),
    written: written.map((it) => [it.at, it.at + it.bytes.length]),
    hash: hashOf(written.map(({ bytes }) => bytes)),
  };
}

/** Whether the file still holds what was written when the patch was made. */
export function patchFits(source: Source, patch: Patch): boolean {
  return (
    hashOf(patch.written.map(([start, end]) => source.peek(start, end - start))) === patch.hash
  );
}

export function patchPieces(patch: Patch): Piece[] {
  return patch.parts.map((part) => {
    if (typeof part === "object") return { start: part[0], end: part[1] };
    return typeof part === "string" ? Buffer.from(part, "base64") : Buffer.alloc(part);
  });
}

/** Whether writing `pieces` would give the very same file. */
export function changesNothing(source: Source, pieces: readonly Piece[]): boolean {
  let at = 0;
  const isInPlace = (piece: Piece): boolean => {
    const start = at;
    at += lengthOf([piece]);
    return Buffer.isBuffer(piece)
      ? piece.equals(source.peek(start, piece.length))
      : piece.start === start || at === start;
  };
  return lengthOf(pieces) === source.size && pieces.every(isInPlace);
}
