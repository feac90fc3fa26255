function scaled(amount: number, steps: readonly (readonly [number, string])[]): string {
  let value = amount;
  let unit = "";
  for (const [factor, name] of steps) {
    if (unit && value < factor) break;
    value /= factor;
    unit = name;
  }
  return `${value.toFixed(1)} ${unit}`;
}

export function formatBytes(bytes: number): string {
  const larger = ["KiB", "MiB", "GiB", "TiB", "PiB"].map((name) => [1024, name] as const);
  return scaled(bytes, [[1, "B"], ...larger]);
}

export function formatSeconds(seconds: number): string {
  return scaled(seconds, [
    [1, "seconds"],
    [60, "minutes"],
    [60, "hours"],
    [24, "days"],
    [7, "weeks"],
    [52, "years"],
    [10, "decades"],
  ]);
}
