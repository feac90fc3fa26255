// Deezer sends its errors with status 200, as `{ "error": { "type", "message", "code" } }`.

const QUOTA = 4;
const SERVICE_BUSY = 700;
export const NO_DATA = 800;

export class Fault extends Error {
  constructor(
    readonly code: unknown,
    message: unknown,
  ) {
    super(`Deezer answered with error ${String(code)}: ${String(message).slice(0, 200)}`);
  }
}

export function faultIn(data: unknown): Fault | undefined {
  const read = (from: unknown, name: string): unknown =>
    typeof from === "object" && from !== null ? Reflect.get(from, name) : undefined;
  const error = read(data, "error");
  const code = read(error, "code");
  return code === undefined ? undefined : new Fault(code, read(error, "message"));
}

export function isThrottled(body: string): boolean {
  try {
    const code = body.includes('"error"') && faultIn(JSON.parse(body))?.code;
    return code === QUOTA || code === SERVICE_BUSY;
  } catch {
    return false;
  }
}
