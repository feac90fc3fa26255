import { UserError } from "../errors.ts";
import { localTime } from "../fields/time.ts";
import { parseDuration, parseNumber } from "../fields/types.ts";

/** An interval with optional ends. `from` is inside it; `to` is unless `open` says otherwise. */
export interface Range {
  readonly from?: number;
  readonly to?: number;
  readonly open: boolean;
}

const DAY = 86_400;
const UNITS: Readonly<Record<string, number>> = { d: DAY, w: 7 * DAY, m: 30 * DAY, y: 365 * DAY };
const DATE = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[Tt ](\d\d?)(?::(\d\d?)(?::(\d\d?))?)?)?)?)?$/;

function ends(pattern: string): [string, string] {
  const at = pattern.indexOf("..");
  return at < 0 ? [pattern, pattern] : [pattern.slice(0, at), pattern.slice(at + 2)];
}

export function numberRange(field: string, pattern: string, isDuration: boolean): Range {
  const [from, to] = ends(pattern).map((text) => {
    if (text === "") return undefined;
    const value = isDuration ? parseDuration(text) : parseNumber(text);
    if (value !== undefined) return value;
    const expected = isDuration
      ? "seconds, M:SS or a range such as 3:00..4:30"
      : "a number or a range such as 1..5";
    throw new UserError(`invalid query ${field}:${pattern}: expected ${expected}`);
  });
  return { from, to, open: false };
}

/** A date stands for all of the year, month, day, hour, minute or second that it names. */
export function dateRange(field: string, pattern: string, now: number): Range {
  const invalid = (expected: string): UserError =>
    new UserError(`invalid query ${field}:${pattern}: expected ${expected}`);
  const [first, last] = ends(pattern).map((text) => {
    const found = text === "" ? [] : period(text, now);
    if (!found) throw invalid("a date such as 2024, 2024-01-31T18:30 or -2w, or a range of them");
    return found;
  });
  const from = first?.[0];
  const to = last?.[1];
  if (from !== undefined && to !== undefined && from >= to) throw invalid("the earlier date first");
  return { from, to, open: true };
}

function period(text: string, now: number): number[] | undefined {
  const [, count, unit] = /^([+-]?\d+)([dwmy])$/.exec(text) ?? [];
  if (unit) {
    const moment = now + Number(count) * (UNITS[unit] ?? 0);
    return [moment, moment + 1];
  }
  const parts = DATE.exec(text)?.slice(1).filter(Boolean).map(Number);
  const start = parts && localTime(parts);
  if (!parts || start === undefined) return undefined;
  const seconds = [3600, 60, 1][parts.length - 4];
  if (seconds) return [start, start + seconds];
  const [year = 0, month = 1, day = 1] = parts.map((n, at) => n + Number(at === parts.length - 1));
  const next = new Date(start * 1000);
  next.setFullYear(year, month - 1, day);
  return [start, next.setHours(0) / 1000];
}
