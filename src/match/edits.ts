const BITS = 32;

/** A string made ready for many comparisons, by Myers' bit-parallel method. */
export class Spelling {
  private readonly codes: Uint16Array;
  private readonly blocks: number;
  /** For each character, a bit at each place where it stands. */
  private places: Int32Array | undefined;
  private readonly state: Int32Array;
  private readonly alphabet: number;

  constructor(readonly text: string) {
    this.codes = Uint16Array.from({ length: text.length }, (_, at) => text.charCodeAt(at));
    this.alphabet = this.codes.reduce((most, code) => Math.max(most, code), 0) + 1;
    this.blocks = Math.ceil(text.length / BITS);
    this.state = new Int32Array(2 * this.blocks);
  }

  /** The fewest insertions, deletions and replacements that turn this into `other`. */
  editsTo(other: Spelling): number {
    const { blocks, state, alphabet } = this;
    if (this.text === other.text) return 0;
    if (blocks === 0) return other.codes.length;
    const places = (this.places ??= this.index());
    for (let block = 0; block < blocks; block++) {
      state[2 * block] = -1;
      state[2 * block + 1] = 0;
    }
    const lastBit = (this.codes.length - 1) % BITS;
    let edits = this.codes.length;
    for (let at = 0; at < other.codes.length; at++) {
      const code = other.codes[at] ?? 0;
      let rise = 1;
      let fall = 0;
      for (let block = 0; block < blocks; block++) {
        const up = state[2 * block] ?? 0;
        const down = state[2 * block + 1] ?? 0;
        const equal = code < alphabet ? (places[code * blocks + block] ?? 0) : 0;
        const across = (((((equal | fall) & up) + up) | 0) ^ up) | equal | fall;
        const rises = down | ~(across | up);
        const falls = up & across;
        const shifted = (rises << 1) | rise;
        state[2 * block] = (falls << 1) | fall | ~(equal | down | shifted);
        state[2 * block + 1] = shifted & (equal | down);
        const top = block === blocks - 1 ? lastBit : BITS - 1;
        rise = (rises >>> top) & 1;
        fall = (falls >>> top) & 1;
      }
      edits += rise - fall;
    }
    return edits;
  }

  /** From 0 for the same string to 1 for nothing in common. */
  distanceTo(other: Spelling): number {
    return this.editsTo(other) / (Math.max(this.text.length, other.text.length) || 1);
  }

  private index(): Int32Array {
    const places = new Int32Array(this.alphabet * this.blocks);
    this.codes.forEach((code, at) => {
      const cell = code * this.blocks + Math.floor(at / BITS);
      places[cell] = (places[cell] ?? 0) | (1 << (at % BITS));
    });
    return places;
  }
}
