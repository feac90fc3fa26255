/** Edits between two words, where swapping two neighbouring letters counts as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const cell = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const swapped =
        a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cell(i - 2, j - 2) : Infinity;
      const replaced = cell(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(replaced, 1 + Math.min(cell(i - 1, j), cell(i, j - 1), swapped)));
    }
  }
  return cell(a.length, b.length);
}

/** The known word that a mistyped one most likely meant. */
export function closest(typed: string, known: Iterable<string>): string | undefined {
  const word = typed.toLowerCase().slice(0, 100);
  return [...known]
    .map((name) => ({
      name,
      edits: word.length > 2 && name.startsWith(word) ? 1 : distance(word, name),
    }))
    .filter(({ edits }) => edits <= (word.length > 4 ? 2 : 1))
    .sort((a, b) => a.edits - b.edits)[0]?.name;
}

/** `; did you mean "list"?`, or nothing. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  const name = closest(typed, known);
  return name ? `; did you mean "${name}"?` : "";
}
