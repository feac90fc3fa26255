import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { reason, UserError } from "../errors.ts";
import { decodeOtherScript } from "./code-pages.ts";
import { osPath } from "./files.ts";
import { decodeWestern } from "./western.ts";

export interface DecodedText {
  /** With `\n` line ends and no byte-order mark. */
  readonly text: string;
  /** The code page for which it was taken, if some bytes were no Unicode. */
  readonly guessed: string | undefined;
}

const MAX_MIB = 16;
const PIPE_BYTES = 4000;

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

export function decodeText(bytes: Buffer): DecodedText {
  let text: string;
  let guessed: string | undefined;
  try {
    const encoding = encodingOf(bytes);
    // A TextDecoder takes a millisecond to set up, and the config is read at every start.
    if (encoding === "utf-8" && isUtf8(bytes)) text = bytes.toString().replace(/^\ufeff/, "");
    else text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const other = decodeOtherScript(bytes);
    guessed = other?.page ?? "Windows-1252";
    text = other?.text ?? decodeWestern(bytes);
  }
  return { text: text.replace(/\r\n?/g, "\n"), guessed };
}

/** A pipe or a device states no size, and may never end. */
function readAtMost(file: string, maxMiB: number): Buffer {
  const descriptor = fs.openSync(osPath(file), "r");
  try {
    const chunks: Buffer[] = [];
    let size = 0;
    let wanted = fs.fstatSync(descriptor).size || PIPE_BYTES;
    if (wanted > maxMiB * 2 ** 20) size = wanted;
    for (; size <= maxMiB * 2 ** 20; wanted = PIPE_BYTES) {
      const chunk = Buffer.allocUnsafe(wanted);
      const read = fs.readSync(descriptor, chunk);
      if (read === 0) return (chunks.length === 1 && chunks[0]) || Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, read));
      size += read;
    }
    throw new Error(`it is over the ${maxMiB} MiB limit`);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Reads a text file that a user saved, in UTF-8, UTF-16 or a code page, with any line ends. */
export function readTextFile(file: string, maxMiB = MAX_MIB): DecodedText {
  try {
    return decodeText(readAtMost(file, maxMiB));
  } catch (error) {
    throw new UserError(`cannot read ${file}: ${reason(error)}`);
  }
}
