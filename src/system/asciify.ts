import { createRequire } from "node:module";
import { isAscii } from "../query/text.ts";

const load = createRequire(import.meta.url);

/** The nearest ASCII spelling. The tables are loaded when the first such text turns up. */
export function asciify(text: string): string {
  if (isAscii(text)) return text;
  const unidecode = load("unidecode") as (text: string) => string;
  // Compatibility forms (™, ﬁ, mathematical letters) are missing from the tables.
  return text.normalize("NFC").replace(/[^\0-\x7f]/gu, (character) => {
    const known = (spelling: string): string => unidecode(spelling).replaceAll("[?]", "");
    return known(character) || known(character.normalize("NFKD"));
  });
}
