import type { Hit } from "./client.ts";
import { key } from "./names.ts";

function pairsIn(text: string): Set<string> {
  const words = text.split(/\s+/).map((word) => [..." ", ...key(word), ..." "]);
  return new Set(words.flatMap((word) => word.slice(1).map((letter, at) => word[at] + letter)));
}

/** From 0 to 1: the share of letter pairs that two texts have in common. */
function likeness(a: string, b: string): number {
  const [left, right] = [pairsIn(a), pairsIn(b)];
  return (2 * [...left].filter((pair) => right.has(pair)).length) / (left.size + right.size);
}

/** The best first. A query may be a name alone, or an artist and a name. */
export function ranked(hits: readonly Hit[], query: string): (Hit & { similarity: number })[] {
  return hits
    .map((hit) => {
      const scores = [hit.name, `${hit.artist ?? ""} ${hit.name}`.trim()].map((name) =>
        likeness(query, name),
      );
      return { ...hit, similarity: Number(Math.max(...scores).toFixed(3)) };
    })
    .sort((a, b) => b.similarity - a.similarity);
}
