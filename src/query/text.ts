const BEYOND_ASCII = /[^\0-\x7f]/;

export function isAscii(text: string): boolean {
  return !BEYOND_ASCII.test(text);
}

/** Text in one Unicode form, so that composed and decomposed accents compare equal. */
export function compose(text: string): string {
  return isAscii(text) ? text : text.normalize("NFC");
}

/** Text in one Unicode form and one letter case. */
export function fold(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  // Greek has two lower-case sigmas.
  return text.normalize("NFC").toLowerCase().replaceAll("ς", "σ");
}
