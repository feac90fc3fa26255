// C's strftime and strptime, in local time and with English names. Times are epoch seconds.

const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const DAY_MS = 86_400_000;

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

const pad = (value: number, width = 2, fill = "0"): string => String(value).padStart(width, fill);
const dayNumber = (date: Date): number =>
  Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) / DAY_MS;
const dayOfYear = (date: Date): number =>
  dayNumber(date) - Date.UTC(date.getFullYear(), 0, 1) / DAY_MS;
const daysSinceMonday = (date: Date): number => (date.getDay() + 6) % 7;
const thursdayOfWeek = (date: Date): Date =>
  new Date(date.getFullYear(), date.getMonth(), date.getDate() + 3 - daysSinceMonday(date));

const DIRECTIVES: Readonly<Record<string, (date: Date) => string | undefined>> = {
  "%": () => "%",
  a: (date) => DAYS[date.getDay()]?.slice(0, 3),
  A: (date) => DAYS[date.getDay()],
  b: (date) => MONTHS[date.getMonth()]?.slice(0, 3),
  B: (date) => MONTHS[date.getMonth()],
  C: (date) => pad(Math.floor(date.getFullYear() / 100)),
  d: (date) => pad(date.getDate()),
  e: (date) => pad(date.getDate(), 2, " "),
  G: (date) => String(thursdayOfWeek(date).getFullYear()),
  H: (date) => pad(date.getHours()),
  I: (date) => pad(date.getHours() % 12 || 12),
  j: (date) => pad(dayOfYear(date) + 1, 3),
  k: (date) => pad(date.getHours(), 2, " "),
  l: (date) => pad(date.getHours() % 12 || 12, 2, " "),
  m: (date) => pad(date.getMonth() + 1),
  M: (date) => pad(date.getMinutes()),
  n: () => "\n",
  p: (date) => (date.getHours() < 12 ? "AM" : "PM"),
  s: (date) => String(Math.floor(date.getTime() / 1000)),
  S: (date) => pad(date.getSeconds()),
  t: () => "\t",
  u: (date) => String(daysSinceMonday(date) + 1),
  U: (date) => pad(Math.floor((dayOfYear(date) + 7 - date.getDay()) / 7)),
  V: (date) => pad(Math.floor(dayOfYear(thursdayOfWeek(date)) / 7) + 1),
  w: (date) => String(date.getDay()),
  W: (date) => pad(Math.floor((dayOfYear(date) + 7 - daysSinceMonday(date)) / 7)),
  y: (date) => pad(date.getFullYear() % 100),
  Y: (date) => String(date.getFullYear()),
  z: (date) => /[+-]\d{4}/.exec(date.toTimeString())?.[0],
  Z: (date) => date.toLocaleString("en-US", { timeZoneName: "short" }).split(" ").at(-1),
};

function expand(format: string): string {
  return format.replace(/%(.)/g, (whole, letter: string) => SHORTHANDS[letter] ?? whole);
}

export function formatTime(seconds: number, format: string): string {
  const date = new Date(seconds * 1000);
  return expand(format).replace(/%(-?)(.)/g, (whole, unpadded: string, letter: string) => {
    const text = DIRECTIVES[letter]?.(date) ?? whole;
    return unpadded ? text.replace(/^[0 ]+(?=.)/, "") : text;
  });
}

/** The moment that these local calendar values name, if they name one. Months count from 1. */
export function localTime(parts: readonly number[]): number | undefined {
  const [year = 1900, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
  const date = new Date(2000, 0, 1, 12);
  date.setFullYear(year, month - 1, day);
  if (date.getMonth() !== month - 1 || date.getDate() !== day) return undefined;
  if (hour > 23 || minute > 59 || second > 61) return undefined;
  return date.setHours(hour, minute, second) / 1000;
}

function readPattern(letter: string): string {
  if ("aAbBpZ".includes(letter)) return "([a-z]+)";
  return (
    { Y: "(\\d{4})", j: "(\\d{1,3})", s: "(\\d+)", z: "([+-]\\d{4})", "%": "(%)" }[letter] ??
    "\\s?(\\d\\d?)"
  );
}

export function parseTime(text: string, format: string): number | undefined {
  const letters: string[] = [];
  const source = expand(format).replace(/%-?(.)|[^\w\s]/g, (whole, letter?: string) => {
    if (letter === undefined) return `\\${whole}`;
    letters.push(letter);
    return readPattern(letter);
  });
  const match = new RegExp(`^${source}$`, "i").exec(text.trim());
  if (!match) return undefined;
  const found = (wanted: string): string | undefined =>
    match.slice(1)[letters.findIndex((letter) => wanted.includes(letter))]?.toLowerCase();
  if (found("s")) return Number(found("s"));
  const monthName = found("bB");
  const named =
    monthName && MONTHS.findIndex((name) => name.toLowerCase().startsWith(monthName)) + 1;
  const shortYear = found("y") && Number(found("y")) + (Number(found("y")) < 69 ? 2000 : 1900);
  const clockHour = (Number(found("Il") ?? 0) % 12) + (found("p") === "pm" ? 12 : 0);
  const parts = [
    found("Y") ?? shortYear ?? 1900,
    found("m") ?? named ?? 1,
    found("de") ?? 1,
    found("Hk") ?? clockHour,
    found("M") ?? 0,
    found("S") ?? 0,
  ];
  return localTime(parts.map(Number));
}
