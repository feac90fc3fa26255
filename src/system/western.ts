import { isUtf8 } from "node:buffer";

// Some Node versions decode "windows-1252" as Latin-1, which differs in these 32 characters.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** One stray byte must not garble a line of UTF-8, nor a chance pair one of Windows-1252. */
function decodeLine(line: string): string {
  const isWhole = (part: string): boolean => isUtf8(Buffer.from(part, "latin1"));
  const parts = line.match(SEQUENCE) ?? [];
  const isUnicode = 2 * parts.filter(isWhole).length > parts.length;
  return line.replace(SEQUENCE, (part) =>
    isUnicode && isWhole(part)
      ? Buffer.from(part, "latin1").toString()
      : part.replace(/[\x80-\x9f]/g, (it) => WINDOWS_1252.charAt(it.charCodeAt(0) - 0x80)),
  );
}

/** UTF-8 or Windows-1252, line by line: one that was pasted from elsewhere must not garble the others. */
export const decodeWestern = (bytes: Buffer): string =>
  bytes
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .replace(/[^\r\n]+/g, decodeLine);
