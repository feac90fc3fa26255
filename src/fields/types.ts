import { UserError } from "../errors.ts";
import { formatTime, parseTime } from "./time.ts";

/** What a field can hold. Dates are epoch seconds, and lengths are seconds. */
export type Value = string | number | boolean | readonly string[] | null;

/** The settings that bear on how values are shown and typed. */
export interface Display {
  readonly timeFormat: string;
  readonly rawLength: boolean;
}

export type Kind = "text" | "list" | "path" | "integer" | "real" | "duration" | "date" | "boolean";

export interface FieldType<T extends Value = Value> {
  readonly kind: Kind;
  /** The value of a field that was never set. */
  readonly empty: T;
  /** Reads what a user typed; undefined if it is no value of this type. */
  parse(text: string, display: Display): T | undefined;
  format(value: T, display: Display): string;
}

/** What joins the values of a list in the library file. */
export const LIST_DELIMITER = "\\␀";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function parseNumber(text: string): number | undefined {
  const value = DECIMAL.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Seconds, from a number, `M:SS` or `H:MM:SS`. */
export function parseDuration(text: string): number | undefined {
  if (!/^\d+(:[0-5]?\d){1,2}$/.test(text.trim())) return parseNumber(text);
  return text.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

export function parseBoolean(text: string): boolean | undefined {
  if (/^(y|yes|t|true|on|1)$/i.test(text.trim())) return true;
  return /^(n|no|f|false|off|0|)$/i.test(text.trim()) ? false : undefined;
}

export function splitList(text: string): string[] {
  if (!text) return [];
  return text.split(text.includes(LIST_DELIMITER) ? LIST_DELIMITER : "; ").filter(Boolean);
}

function integer(width: number, unit = ""): FieldType<number> {
  const scale = unit ? 1000 : 1;
  return {
    kind: "integer",
    empty: 0,
    parse(text) {
      const hasUnit = unit !== "" && text.endsWith(unit);
      const value = parseNumber(hasUnit ? text.slice(0, -unit.length) : text);
      const whole = Math.round((value ?? NaN) * (hasUnit ? scale : 1));
      return Number.isSafeInteger(whole) ? whole : undefined;
    },
    format: (value) => String(Math.floor(value / scale)).padStart(width, "0") + unit,
  };
}

/** One decimal, with exact halves going to the even digit as they do in beets. */
function oneDecimal(value: number): string {
  const isHalf = Math.abs(value * 4) % 2 === 1;
  return (isHalf ? (2 * Math.round(value * 5)) / 10 : value).toFixed(1);
}

/** A real number in full, with a decimal point even when it is whole. */
export function formatReal(value: number): string {
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

const text: FieldType<string> = { kind: "text", empty: "", parse: String, format: String };

const list: FieldType<readonly string[]> = {
  kind: "list",
  empty: Object.freeze([]),
  parse: splitList,
  format: (values) => values.join("; "),
};

const real: FieldType<number | null> = {
  kind: "real",
  empty: null,
  parse: parseNumber,
  format: (value) => oneDecimal(value ?? 0),
};

const duration: FieldType<number> = {
  kind: "duration",
  empty: 0,
  parse: parseDuration,
  format: (value, { rawLength }) =>
    rawLength
      ? formatReal(value)
      : `${Math.floor(value / 60)}:${String(Math.floor(value % 60)).padStart(2, "0")}`,
};

const date: FieldType<number> = {
  kind: "date",
  empty: 0,
  parse: (typed, { timeFormat }) =>
    [timeFormat, "%F %T", "%FT%T", "%F %R", "%F"].reduce<number | undefined>(
      (found, format) => found ?? parseTime(typed, format),
      undefined,
    ) ?? parseNumber(typed),
  format: (value, { timeFormat }) => formatTime(value, timeFormat),
};

const boolean: FieldType<boolean> = {
  kind: "boolean",
  empty: false,
  parse: parseBoolean,
  format: (value) => (value ? "True" : "False"),
};

const optional = <T extends Value>(type: FieldType<T>): FieldType<T | null> => ({
  ...type,
  empty: null,
  format: (value, display) => (value === null ? "" : type.format(value, display)),
});

const SHARPS: Readonly<Record<string, string>> = { d: "c", e: "d", g: "f", a: "g", b: "a" };

/** A musical key in beets' one spelling: `Db minor` becomes `C#m`. */
export function normalizeKey(key: string): string {
  const short = key
    .toLowerCase()
    .replace(/^([degab])b/, (_, note: string) => `${SHARPS[note] ?? note}#`)
    .replace(/\s+minor/, "m")
    .replace(/\s+major/, "");
  return short.charAt(0).toUpperCase() + short.slice(1);
}

const path: FieldType<string> = { ...text, kind: "path" };

export const TYPES = {
  text,
  list,
  path,
  optionalPath: optional(path),
  key: optional<string>({ ...text, parse: normalizeKey }),
  integer: integer(0),
  reference: optional(integer(0)),
  twoDigits: integer(2),
  year: integer(4),
  bitrate: integer(0, "kbps"),
  samplerate: integer(0, "kHz"),
  real,
  duration,
  date,
  boolean,
} as const;

const EXPECTED: Partial<Record<Kind, string>> = {
  integer: "a whole number",
  real: "a number",
  duration: "seconds or M:SS",
  date: "a date such as 2024-01-31 18:30:00",
  boolean: "yes or no",
};

/** No tag can hold a date beyond these. */
const DATE_LIMITS = new Map(Object.entries({ year: 9999, month: 12, day: 31 }));

/** Reads a value that a user typed for the field `name`. No text gives the empty value. */
export function parseValue(name: string, type: FieldType, typed: string, display: Display): Value {
  const value = typed === "" ? type.empty : type.parse(typed, display);
  const most = DATE_LIMITS.get(name.replace(/^original_/, ""));
  if (most && typeof value === "number" && (value < 0 || value > most))
    throw new UserError(`${name} cannot be "${typed}"; expected 0 to ${most}`);
  if (value !== undefined) return value;
  throw new UserError(`${name} cannot be "${typed}"; expected ${EXPECTED[type.kind] ?? "text"}`);
}

export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  return a.length === b.length && a.every((value, at) => value === b[at]);
}
