export const tracks = (count: number): string => `${count} track${count === 1 ? "" : "s"}`;
