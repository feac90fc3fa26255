import type { Span } from "./terminal.ts";

/** `old -> new` on one line. */
export function diffSpans(before: string, after: string): Span[] {
  const [old, next] = diffSides(before, after);
  return [...old, " -> ", ...next];
}

/** Two texts, each with the stretch in which they differ in colour. */
export function diffSides(before: string, after: string): [Span[], Span[]] {
  const [old, next] = [before, after].map((text) => [...text.replace(/\r?\n/g, "⏎")]) as [
    string[],
    string[],
  ];
  const shortest = Math.min(old.length, next.length);
  let head = 0;
  let tail = 0;
  while (head < shortest && old[head] === next[head]) head++;
  while (tail < shortest - head && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  const side = (text: string[], role: string): Span[] =>
    text.length === 0
      ? [["text_faint", "(none)"]]
      : [
          text.slice(0, head).join(""),
          [role, text.slice(head, text.length - tail).join("")],
          text.slice(text.length - tail).join(""),
        ];
  return [side(old, "text_diff_removed"), side(next, "text_diff_added")];
}
