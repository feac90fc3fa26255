// Between the text of tags and the values of fields.
import { flexText, type Values, withListsInStep } from "../fields/model.ts";
import { FIELDS, FIRST_OF } from "../fields/table.ts";
import { normalizeKey, sameValue, splitList, type Value } from "../fields/types.ts";
import { unpadded } from "./binary.ts";
import { checkFieldLength } from "./limits.ts";
import type { TagStore } from "./model.ts";
import { TAG_NAMES, type TagNames } from "./names.ts";

/** Tags that plugins have mapped to flexible fields. */
export type ExtraTags = ReadonlyMap<string, TagNames>;

const DATES = ["", "original_"];
const DATE_PARTS = ["year", "month", "day"];
const LAST_OF: Readonly<Record<string, number>> = { month: 12, day: 31 };
const COUNTED = ["track", "disc"];
/** A place on a record, such as `A1` or `B`, which gives no number without the rest of its album. */
const ON_A_SIDE = /^\s*([A-Z]{1,2}[-. ]?\d{1,3}[a-z]?|[A-H]|AA)\s*$/i;

/** The fields that have one tag to themselves. */
const SIMPLE = new Map(
  Object.entries(TAG_NAMES).filter(
    ([name]) => !/^((original_)?date|(track|disc)(total)?)$/.test(name),
  ),
);

/** The fixed fields that live in tags. */
export const TAGGED_FIELDS: readonly string[] = [
  ...SIMPLE.keys(),
  ...FIRST_OF.keys(),
  ...COUNTED.flatMap((name) => [name, `${name}total`]),
  ...DATES.flatMap((prefix) => DATE_PARTS.map((part) => prefix + part)),
];

const unmarked = (name: string): string => (name.startsWith("*") ? name.slice(1) : name);

/** A file has few of the tags that there are, so reading starts from those. */
const FIELD_OF_TAG = new Map(
  [...SIMPLE].flatMap(([field, names]) =>
    Object.entries(names).flatMap(([system, keys]) =>
      keys.map((key) => [`${system} ${unmarked(key).toLowerCase()}`, field]),
    ),
  ),
);

/** The keys, in lower case, that some field is read from. */
export function knownKeys({ system }: TagStore, extra: ExtraTags): Set<string> {
  const all = [...Object.values(TAG_NAMES), ...extra.values()];
  return new Set(all.flatMap((it) => it[system] ?? []).map((key) => unmarked(key).toLowerCase()));
}

function get(store: TagStore, names: TagNames | undefined): string[] {
  for (const name of names?.[store.system] ?? []) {
    const found = store.get(unmarked(name));
    const values = found.length > 0 ? found.map(unpadded).filter(Boolean) : found;
    if (values.length > 0) return values;
  }
  return [];
}

/** Another name of the field is overwritten only if it agreed; else it holds something else. */
function set(store: TagStore, names: TagNames | undefined, values: readonly string[]): void {
  const all = names?.[store.system] ?? [];
  const marked = all.filter((name) => name.startsWith("*"));
  const written = marked.length > 0 ? marked : all.slice(0, 1);
  const old = get(store, names);
  for (const name of all) {
    const own = get(store, { [store.system]: [name] });
    const isWanted =
      own.length === 0
        ? written.includes(name)
        : own[0] === old[0] || (own.length === 1 && old[0]?.startsWith(own[0] ?? ""));
    if (isWanted || values.length === 0)
      store.set(
        unmarked(name),
        values.map((it) => it.replaceAll("\0", "")),
      );
  }
}

const leadingNumber = (text: string | undefined): number => {
  const number = parseInt(text ?? "");
  return Number.isSafeInteger(number) ? number : 0;
};

function decode(field: string, texts: readonly string[]): Value | undefined {
  const [first = ""] = texts;
  switch (FIELDS.item.get(field)?.kind) {
    case "list":
      return texts.length === 1 ? splitList(first) : texts;
    case "integer":
      return leadingNumber(first);
    case "boolean":
      return leadingNumber(first) !== 0 || /^(true|yes)$/i.test(first);
    case "real": {
      const number = parseFloat(first.replace(",", "."));
      // R128 gains are stored in 256ths of a dB.
      return Number.isFinite(number) ? number / (field.startsWith("r128") ? 256 : 1) : undefined;
    }
    default:
      return field === "initial_key" ? normalizeKey(first) : first;
  }
}

function encode(field: string, value: Value): string[] {
  if (value === null || value === "") return [];
  if (typeof value === "object") return value.filter(Boolean);
  if (typeof value !== "number") return [flexText(value)];
  if (field.startsWith("r128")) return [String(Math.round(value * 256))];
  if (field.startsWith("rg_"))
    return [field.endsWith("gain") ? `${value.toFixed(2)} dB` : value.toFixed(6)];
  return value === 0 ? [] : [String(value)];
}

/** A value as it would be read back after writing it. */
export function asTagged(field: string, value: Value): Value {
  const type = FIELDS.item.get(field);
  if (!type) return value;
  // beets stores a month such as 13 as it finds it.
  if (typeof value === "number" && value > (LAST_OF[field.replace("original_", "")] ?? Infinity))
    return 0;
  if (!SIMPLE.has(field)) return value;
  const texts = encode(field, value);
  return texts.length > 0 ? (decode(field, texts) ?? type.empty) : type.empty;
}

/** Year, month and day, and what follows them, such as a time. */
function readDate(store: TagStore, prefix: string): { parts: number[]; rest: string } {
  const [text = ""] = get(store, TAG_NAMES[`${prefix}date`]);
  const match =
    /^\s*(\d{4})(\d\d)(\d\d)$/.exec(text) ??
    /^\s*(\d{4}|\d{1,3}$)(?:[-/.](\d\d?)(?!\d)(?:[-/.](\d\d?)([T ].*)?)?)?/.exec(text) ??
    // With the year last, day and month cannot be told apart. As in beets, words give no date.
    /^\s*\d\d?[-/.]\d\d?[-/.](\d{4})/.exec(text);
  const [year = 0, month = 0, day = 0] = [1, 2, 3].map((at) => leadingNumber(match?.[at]));
  const parts = month > 12 ? [year, 0, 0] : [year, month, day > 31 ? 0 : day];
  return { parts, rest: match?.[4] ?? "" };
}

function readCount(
  store: TagStore,
  name: string,
): { number: string; total: number; isPacked: boolean } {
  const [number = "", packed] = get(store, TAG_NAMES[name])[0]?.split("/") ?? [];
  const total = leadingNumber(get(store, TAG_NAMES[`${name}total`])[0]) || leadingNumber(packed);
  return {
    number,
    total,
    isPacked: packed !== undefined || !TAG_NAMES[`${name}total`]?.[store.system],
  };
}

/** The fields that the tags have a value for. */
export function readFields(store: TagStore, extra: ExtraTags = new Map()): Values {
  const values: Record<string, Value> = {};
  const put = (field: string, value: Value | undefined): void => {
    if (value !== undefined && !sameValue(value, FIELDS.item.get(field)?.empty))
      values[field] = value;
  };
  const present = store
    .keys()
    .flatMap((key) => FIELD_OF_TAG.get(`${store.system} ${key.toLowerCase()}`) ?? []);
  for (const field of new Set([...present, ...extra.keys()])) {
    const names = SIMPLE.get(field) ?? extra.get(field);
    const texts = get(store, names);
    checkFieldLength(field, texts);
    if (texts.length > 0) put(field, decode(field, texts));
  }
  for (const [single, list] of FIRST_OF) put(single, (values[list] as string[] | undefined)?.[0]);
  for (const name of COUNTED) {
    const { number, total } = readCount(store, name);
    put(name, leadingNumber(number));
    put(`${name}total`, total);
    if (name === "track") put("track_alt", ON_A_SIDE.exec(number)?.[1]);
  }
  for (const prefix of DATES)
    readDate(store, prefix).parts.forEach((part, at) => put(`${prefix}${DATE_PARTS[at]}`, part));
  return values;
}

/** Sets the tags of these fields, and no others. */
export function writeFields(store: TagStore, given: Values, extra: ExtraTags = new Map()): void {
  const values = withListsInStep((list) => get(store, TAG_NAMES[list]), given);
  for (const [field, value] of Object.entries(values)) {
    const names = SIMPLE.get(field) ?? extra.get(field);
    if (names) set(store, names, encode(field, value));
  }

  for (const name of COUNTED) {
    const [newNumber, newTotal] = [values[name], values[`${name}total`]];
    if (newNumber === undefined && newTotal === undefined) continue;
    const old = readCount(store, name);
    const number =
      newNumber === undefined ? old.number.replace(/^0$/, "") : String(newNumber || "");
    const total = newTotal === undefined ? old.total : Number(newTotal);
    const text = old.isPacked && total ? `${number || 0}/${total}` : number;
    if (newNumber !== undefined || old.isPacked) set(store, TAG_NAMES[name], text ? [text] : []);
    if (newTotal !== undefined) set(store, TAG_NAMES[`${name}total`], encode(name, total));
  }

  for (const prefix of DATES.filter((it) => DATE_PARTS.some((part) => it + part in values))) {
    const old = readDate(store, prefix);
    const parts = DATE_PARTS.map((part, at) =>
      prefix + part in values ? Number(values[prefix + part]) : (old.parts[at] ?? 0),
    );
    const known = parts.includes(0) ? parts.slice(0, parts.indexOf(0)) : parts;
    const date = known.map((part, at) => String(part).padStart(at === 0 ? 4 : 2, "0")).join("-");
    set(
      store,
      TAG_NAMES[`${prefix}date`],
      date ? [date + (known.length === 3 ? old.rest : "")] : [],
    );
  }
}
