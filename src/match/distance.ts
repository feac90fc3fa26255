/** A weighted mean of penalties, each from 0 to 1. */
export class Distance {
  private sum = 0;
  private most = 0;
  private readonly byName = new Map<string, number>();

  constructor(private readonly weights: ReadonlyMap<string, number>) {}

  add(name: string, penalty: number, times = 1): void {
    const weight = (this.weights.get(name) ?? 0) * times;
    const share = weight * Math.min(1, Math.max(0, penalty));
    this.sum += share;
    this.most += weight;
    if (share > 0) this.byName.set(name, (this.byName.get(name) ?? 0) + share);
  }

  get value(): number {
    return this.most > 0 ? this.sum / this.most : 0;
  }

  /** The value if the penalty `name` had been 0. */
  without(name: string): number {
    return this.most > 0 ? (this.sum - (this.byName.get(name) ?? 0)) / this.most : 0;
  }

  /** The penalties that count against it, the heaviest first. */
  get penalties(): string[] {
    return [...this.byName].sort(([, a], [, b]) => b - a).map(([name]) => name);
  }
}
