// Text in the code page of a script other than Latin, as old players and spreadsheets save it.
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

/** By the detector's names. Windows' own page is taken, since it holds the standard one's letters. */
const ALPHABETS = new Map([
  ["windows-1251", "Windows-1251"],
  ["KOI8-R", "KOI8-R"],
  ["ISO-8859-7", "Windows-1253"],
  ["windows-1253", "Windows-1253"],
  ["ISO-8859-8", "Windows-1255"],
  ["windows-1255", "Windows-1255"],
  ["ISO-8859-6", "Windows-1256"],
  ["windows-1256", "Windows-1256"],
]);
const EAST_ASIAN = ["Shift_JIS", "EUC-JP", "GB18030", "Big5", "EUC-KR"];

const SAMPLE_BYTES = 2 ** 16;
/** Fewer bytes than this fit several code pages as well. */
const LEAST_BYTES = 20;

const highBytes = (text: string): number => text.replace(/[^\x80-\xff]/g, "").length;

function detect(bytes: Buffer): string | undefined {
  const lines = bytes.toString("latin1").match(/[\x80-\xff][^\r\n]*/g) ?? [];
  const odd = lines.filter((line) => !isUtf8(Buffer.from(line, "latin1")));
  if (2 * odd.length <= lines.length) return undefined;
  // Paths and keywords would drown the few words that tell. A pair's second byte may be ASCII.
  const words = odd
    .join("\n")
    .slice(0, SAMPLE_BYTES)
    .match(/(?:[\x80-\xff][\x40-\x7e]?)+/g);
  const sample = [...new Set(words)].join(" ");
  if (highBytes(sample) < LEAST_BYTES) return undefined;

  const { analyse } = createRequire(import.meta.url)("chardet") as typeof import("chardet");
  const [{ name = "", confidence = 0 } = {}] = analyse(Buffer.from(sample, "latin1"));
  if (EAST_ASIAN.includes(name)) return confidence >= 60 ? name : undefined;
  // Accents stand among plain letters, whereas another alphabet makes up whole words.
  const inWords = highBytes(sample.match(/[\xc0-\xff]{3,}/g)?.join("") ?? "");
  return confidence >= 10 && 2 * inWords > highBytes(sample) ? ALPHABETS.get(name) : undefined;
}

let decoders: InstanceType<typeof TextDecoder>[] | undefined;

/** What a few bytes, such as a file's name, would say in each of those code pages that has them. */
export function inOtherScripts(bytes: Buffer): string[] {
  decoders ??= [...new Set([...ALPHABETS.values(), ...EAST_ASIAN])].flatMap((page) => {
    try {
      return new TextDecoder(page);
    } catch {
      // Some builds of Node have only English.
      return [];
    }
  });
  return decoders.map((it) => it.decode(bytes)).filter((text) => !text.includes("\ufffd"));
}

/** Undefined unless the bytes are plainly Cyrillic, Greek, Hebrew, Arabic or East Asian. */
export function decodeOtherScript(bytes: Buffer): { text: string; page: string } | undefined {
  const page = detect(bytes);
  try {
    return page ? { page, text: new TextDecoder(page, { fatal: true }).decode(bytes) } : undefined;
  } catch {
    return undefined;
  }
}
