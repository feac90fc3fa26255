import { Spelling } from "./edits.ts";

/** Parts of a name that matter less than the rest, each with the share that it still counts for. */
const MINOR_PARTS: readonly (readonly [RegExp, number])[] = [
  [/^the /g, 0.1],
  [/[[(]?\b(ep|single)\b[\])]?/g, 0],
  [/[[(]?\b(featuring|feat|ft)[. :].+/g, 0.1],
  [/\(.*?\)/g, 0.3],
  [/\[.*?\]/g, 0.3],
  [/(, )?\b(pt\.|part) .+/g, 0.2],
];

/** No real name is longer, and the time to compare two grows with the square. */
const MAX_LENGTH = 500;

/** A name, with its shorter forms worked out as they are needed. */
export class Name {
  readonly spelling: Spelling;
  /** A bit for each minor part that it has. */
  readonly parts: number;
  private readonly shorter: (Name | undefined)[] = [];

  constructor(
    private readonly text: string,
    private readonly asciify: (text: string) => string,
  ) {
    // A name of nothing but signs, such as "!!!", is compared by those.
    this.spelling = new Spelling(
      asciify(text)
        .toLowerCase()
        .replace(/[^a-z\d]/g, "") || text.trim(),
    );
    this.parts = MINOR_PARTS.reduce(
      (bits, [pattern], at) => (text.search(pattern) < 0 ? bits : bits | (1 << at)),
      0,
    );
  }

  private without(part: number): Name {
    const [pattern = ""] = MINOR_PARTS[part] ?? [];
    return this.parts & (1 << part)
      ? (this.shorter[part] ??= new Name(this.text.replace(pattern, ""), this.asciify))
      : this;
  }

  /** From 0 to 1. What dropping a minor part from both would save is mostly forgiven. */
  static distance(first: Name, second: Name): number {
    let [a, b] = [first, second];
    let rest = a.spelling.distanceTo(b.spelling);
    let forgiven = 0;
    for (let part = 0; rest > 0 && (a.parts | b.parts) >> part; part++) {
      if (!((a.parts | b.parts) & (1 << part))) continue;
      const [shortA, shortB] = [a.without(part), b.without(part)];
      // Two names that are all brackets have nothing left in which to agree.
      const shorter =
        shortA.spelling.text || shortB.spelling.text
          ? shortA.spelling.distanceTo(shortB.spelling)
          : 1;
      if (shorter >= rest) continue;
      forgiven += (rest - shorter) * (MINOR_PARTS[part]?.[1] ?? 0);
      [a, b, rest] = [shortA, shortB, shorter];
    }
    return rest + forgiven;
  }
}

/** Compares names regardless of case, accents, punctuation, `&`, and where "The" stands. */
export class Names {
  private readonly known = new Map<string, Name>();

  constructor(private readonly asciify: (text: string) => string) {}

  of(text: string): Name {
    let name = this.known.get(text);
    if (!name) {
      const plain = text
        .slice(0, MAX_LENGTH)
        .toLowerCase()
        .replace(/^(.*), (the|an?)$/s, "$2 $1")
        .replaceAll("&", "and");
      this.known.set(text, (name = new Name(plain, this.asciify)));
    }
    return name;
  }

  distance(a: string, b: string): number {
    return Name.distance(this.of(a), this.of(b));
  }

  /** The distance to the closest of several names for one thing. */
  closest(name: string, others: readonly string[]): number {
    return others.reduce((least, other) => Math.min(least, this.distance(name, other)), 1);
  }
}
