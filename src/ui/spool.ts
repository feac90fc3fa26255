import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { encodeName } from "../fields/bytes.ts";
import { writeFully } from "../system/files.ts";

const CHUNK = 2 ** 16;
const MEMORY_LIMIT = 16 * 2 ** 20;

/**
 * Gathers all of a listing before any of it is written. A reader holds a lock on the library file
 * until its query ends, so `beet ls | less` must not stall in the middle and keep writers out.
 */
export function* spool(lines: Iterable<string>): Generator<Buffer> {
  const held: Buffer[] = [];
  let heldBytes = 0;
  let overflow: number | undefined;
  const keep = (text: string): void => {
    const bytes = encodeName(text);
    if (heldBytes >= MEMORY_LIMIT) return writeFully((overflow ??= namelessFile()), bytes);
    held.push(bytes);
    heldBytes += bytes.length;
  };
  try {
    let pending = "";
    for (const line of lines) {
      pending += `${line}\n`;
      if (pending.length < CHUNK) continue;
      keep(pending);
      pending = "";
    }
    keep(pending);
    yield* held;
    const buffer = Buffer.allocUnsafe(CHUNK);
    for (
      let at = 0, read;
      overflow && (read = fs.readSync(overflow, buffer, 0, CHUNK, at));
      at += read
    ) {
      yield buffer.subarray(0, read);
    }
  } finally {
    if (overflow) fs.closeSync(overflow);
  }
}

function namelessFile(): number {
  const file = path.join(
    os.tmpdir(),
    `chard-${process.pid}-${Math.random().toString(36).slice(2)}`,
  );
  const descriptor = fs.openSync(file, "wx+", 0o600);
  fs.unlinkSync(file);
  return descriptor;
}
