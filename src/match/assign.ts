/**
 * Pairs rows with columns, as many as there are of the fewer, at the least total cost. Gives each
 * row's column, or -1. `costs` holds the rows one after another.
 */
export function assign(costs: Float64Array, rows: number, columns: number): number[] {
  if (rows > columns) {
    const turned = Float64Array.from(
      costs,
      (_, at) => costs[(at % rows) * columns + Math.floor(at / rows)] ?? 0,
    );
    const result = Array<number>(rows).fill(-1);
    assign(turned, columns, rows).forEach((row, column) => (result[row] = column));
    return result;
  }
  // The Hungarian method: each row in turn is added along the cheapest chain of swaps.
  const [rowPrice, columnPrice] = [new Float64Array(rows), new Float64Array(columns + 1)];
  const owner = new Int32Array(columns + 1).fill(-1);
  const [reach, before, isSeen] = [
    new Float64Array(columns),
    new Int32Array(columns),
    new Uint8Array(columns + 1),
  ];
  for (let row = 0; row < rows; row++) {
    let column = columns;
    owner[column] = row;
    reach.fill(Infinity);
    isSeen.fill(0);
    for (let current = row; current >= 0; current = owner[column] ?? -1) {
      isSeen[column] = 1;
      const price = rowPrice[current] ?? 0;
      let step = Infinity;
      let next = -1;
      for (let other = 0; other < columns; other++) {
        if (isSeen[other]) continue;
        const cost = (costs[current * columns + other] ?? 0) - price - (columnPrice[other] ?? 0);
        let best = reach[other] ?? 0;
        if (cost < best) {
          reach[other] = best = cost;
          before[other] = column;
        }
        if (best < step || next < 0) {
          step = best;
          next = other;
        }
      }
      for (let other = 0; other <= columns; other++) {
        const holder = owner[other] ?? 0;
        if (isSeen[other]) {
          rowPrice[holder] = (rowPrice[holder] ?? 0) + step;
          columnPrice[other] = (columnPrice[other] ?? 0) - step;
        } else {
          reach[other] = (reach[other] ?? 0) - step;
        }
      }
      column = next;
    }
    for (; column !== columns; column = before[column] ?? columns)
      owner[column] = owner[before[column] ?? columns] ?? -1;
  }
  const result = Array<number>(rows).fill(-1);
  owner.subarray(0, columns).forEach((row, column) => row >= 0 && (result[row] = column));
  return result;
}
