export const messageOf = (error: unknown): string =>
  error instanceof Object && "message" in error ? String(error.message) : String(error);

export const tracks = (count: number): string => `${count} track${count === 1 ? "" : "s"}`;
