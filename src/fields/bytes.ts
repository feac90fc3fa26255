// File names are bytes. In memory they are strings, in which a byte that is no part of valid
// UTF-8 stands as a lone surrogate, U+DC80 to U+DCFF, so that every name survives the round trip.

const STRAY_BYTE = /[\udc80-\udcff]/u;
const STRAY_BYTE_SPLIT = /([\udc80-\udcff])/u;

export function hasStrayBytes(name: string): boolean {
  return STRAY_BYTE.test(name);
}

export function encodeName(name: string): Buffer {
  if (!hasStrayBytes(name)) return Buffer.from(name);
  const parts = name.split(STRAY_BYTE_SPLIT);
  return Buffer.concat(
    parts.map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) & 0xff) : Buffer.from(part))),
  );
}

export function decodeName(bytes: Buffer): string {
  const whole = bytes.toString();
  if (!whole.includes("\ufffd")) return whole;
  let name = "";
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const sequence = bytes.subarray(
      at,
      at + (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4),
    );
    const character = sequence.toString();
    const isValid = Buffer.from(character).equals(sequence);
    name += isValid ? character : String.fromCharCode(0xdc00 | lead);
    at += isValid ? sequence.length : 1;
  }
  return name;
}

/** The longest start of `name` that fits in `limit` bytes, cut between characters. */
export function truncateName(name: string, limit: number): string {
  if (name.length * 3 <= limit) return name;
  let kept = "";
  let used = 0;
  for (const character of name) {
    used += encodeName(character).length;
    if (used > limit) break;
    kept += character;
  }
  return kept;
}
