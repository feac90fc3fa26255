import type { Span } from "./terminal.ts";

type Line = readonly Span[];

const ARROW = " -> ";
const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/gu;

function widthOf(line: Line): number {
  const text = line.map((span) => (typeof span === "string" ? span : span[1])).join("");
  return [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;
}

/** Pairs as `left -> right`, with the arrows below each other. One that is too wide takes two lines. */
export function sideBySide(pairs: readonly (readonly [Line, Line])[], width: number): Span[][][] {
  const fitting = pairs.filter(
    ([left, right]) => widthOf(left) + ARROW.length + widthOf(right) <= width,
  );
  const room = width - ARROW.length - Math.max(0, ...fitting.map(([, right]) => widthOf(right)));
  const column = Math.min(room, Math.max(0, ...fitting.map(([left]) => widthOf(left))));
  return pairs.map((pair) => {
    const [left, right] = pair;
    if (!fitting.includes(pair)) return [[...left], [ARROW, ...right]];
    return [[...left, " ".repeat(Math.max(0, column - widthOf(left))), ARROW, ...right]];
  });
}
