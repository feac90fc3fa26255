// Users write regular expressions in Python's spelling. This translates them to JavaScript's.
import { reason, UserError } from "../errors.ts";

const WORD = "[\\p{L}\\p{N}_]";
const SPACE = "[\\p{White_Space}\\x1c-\\x1f]";
const START = "(?<![\\s\\S])";
const END = "(?![\\s\\S])";
const CONTROLS: Readonly<Record<string, string>> = {
  a: "\x07",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

class Translation {
  private at = 0;
  /** The flags in force, innermost group last. */
  private readonly scopes: string[];
  readonly ignoreCase: boolean;

  constructor(
    private readonly source: string,
    flags: string,
  ) {
    let all = flags;
    for (let match; (match = this.take(/\(\?([aiLmsux]+)\)/y));) all += match[1] ?? "";
    this.ignoreCase = all.includes("i");
    this.scopes = [all];
  }

  run(): string {
    let out = "";
    while (this.at < this.source.length) out += this.next();
    return out;
  }

  private has(flag: string): boolean {
    return this.scopes.at(-1)?.includes(flag) ?? false;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private character(): string {
    const match = this.take(/./suy);
    if (!match) throw new Error("it ends too early");
    return match[0];
  }

  private next(): string {
    if (this.take(/\(\?#[^)]*\)/y) || (this.has("x") && this.take(/\s+|#.*/y))) return "";
    const repeat = this.take(/(?:[*+?]|\{(?:\d+|\d*,\d*)\})[?+]?/y)?.[0];
    if (repeat && /.\+$/.test(repeat)) throw new Error("possessive repeats are not supported");
    if (repeat) return repeat.replace("{,", "{0,");
    const character = this.character();
    switch (character) {
      case "\\":
        return this.escape();
      case "[":
        return this.set();
      case "(":
        return this.group();
      case ")":
        if (this.scopes.length > 1) this.scopes.pop();
        return ")";
      case "|":
        return "|";
      case ".":
        return this.has("s") ? "[\\s\\S]" : "[^\\n]";
      case "^":
        return this.has("m") ? `(?<=^|\\n)` : "^";
      case "$":
        return this.has("m") ? "(?=\\n|$)" : "(?=\\n?$)";
      default:
        return this.literal(character);
    }
  }

  private group(): string {
    const reference = this.take(/\?P=([^)]+)\)/y)?.[1];
    if (reference) return `\\k<${reference}>`;
    let flags = this.scopes.at(-1) ?? "";
    const scoped = this.take(/\?([aimsux]*)(?:-([imsx]+))?:/y);
    if (scoped) {
      const [, on = "", off = ""] = scoped;
      if (off.includes("i") && this.ignoreCase) throw new Error("(?-i:...) is not supported");
      flags = [...(flags + on)].filter((flag) => !off.includes(flag)).join("");
    }
    this.scopes.push(flags);
    if (scoped) return "(?:";
    const kind = this.take(/\?(?:[=!]|<[=!]|P?<[^>]+>)/y)?.[0];
    if (kind) return `(${kind.replace("?P", "?")}`;
    if (this.take(/\?[aiLmsux]+\)/y)) throw new Error("flags such as (?i) must come first");
    if (this.take(/\?/y)) throw new Error("this kind of (?...) group is not supported");
    return "(";
  }

  private escape(): string {
    const word = this.has("a") ? "\\w" : WORD;
    const anchor = this.take(/[AZzbB]/y)?.[0];
    if (anchor === "b") return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
    if (anchor === "B") return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`;
    if (anchor) return anchor === "A" ? START : END;
    const group = this.take(/(?![0-7]{3})[1-9]\d?/y)?.[0];
    return group ? `(?:\\${group})` : (this.category() ?? this.literal(this.escaped()));
  }

  private category(): string | undefined {
    const letter = this.take(/[dsw]/iy)?.[0];
    if (!letter) return undefined;
    const sets: Record<string, string> = this.has("a")
      ? { d: "[0-9]", s: "[ \\t-\\r]", w: "[\\w]" }
      : { d: "[\\p{Nd}]", s: SPACE, w: WORD };
    const set = sets[letter.toLowerCase()] ?? "";
    return letter === letter.toLowerCase() ? set : `[^${set.slice(1)}`;
  }

  /** The one character that a backslash sequence stands for. */
  private escaped(): string {
    const hex = this.take(/x\p{AHex}{2}|u\p{AHex}{4}|U\p{AHex}{8}/uy)?.[0];
    if (hex) return String.fromCodePoint(parseInt(hex.slice(1), 16));
    const octal = this.take(/[0-7]{1,3}/y)?.[0];
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    const character = this.character();
    const control = character === "b" ? "\b" : CONTROLS[character];
    if (!control && /[a-z\d]/i.test(character)) throw new Error(`\\${character} has no meaning`);
    return control ?? character;
  }

  private set(): string {
    let out = this.take(/\^/y) ? "[^" : "[";
    const member = (): string => (this.take(/\\/y) ? this.escaped() : this.character());
    do {
      if (this.at >= this.source.length) throw new Error("a [ is never closed");
      if (this.take(/\\(?=[dsw])/iy)) {
        out += this.category() ?? "";
      } else {
        const low = member();
        const high = this.take(/-(?!\])/y) ? member() : low;
        out += this.spellings(low)
          .map((it, at) => `${quote(it)}-${quote(this.spellings(high)[at] ?? high)}`)
          .join("");
      }
    } while (!this.take(/\]/y));
    return `${out}]`;
  }

  private literal(character: string): string {
    const spellings = this.spellings(character);
    return spellings.length > 1 ? `[${spellings.map(quote).join("")}]` : quote(character);
  }

  /** JavaScript cannot ignore case for one group alone, so there both cases are spelled out. */
  private spellings(character: string): string[] {
    const cases = [character.toLowerCase(), character.toUpperCase()];
    const isLocal = this.has("i") && !this.ignoreCase;
    return isLocal && cases.every((it) => it.length === 1) ? cases : [character];
  }
}

function quote(character: string): string {
  return /^[a-z]$/i.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

/** Compiles a pattern in Python's spelling. Of JavaScript's flags, `g`, `i` and `y` are taken. */
export function pythonRegex(pattern: string, flags = ""): RegExp {
  try {
    const translation = new Translation(pattern, flags.includes("i") ? "i" : "");
    const kept = flags.replace(/[^gy]/g, "") + (translation.ignoreCase ? "i" : "");
    return new RegExp(translation.run(), `${kept}v`);
  } catch (error) {
    const cause = reason(error).replace(/^Invalid regular expression: .*: /s, "");
    throw new UserError(`"${pattern}" is no valid regular expression: ${cause.toLowerCase()}`);
  }
}

/** Translates a replacement in Python's spelling (`\1`, `\g<name>`) for `String.replace`. */
export function pythonReplacement(text: string): string {
  return text.replace(
    /\\g<(\w+)>|\\(\d\d?)|\\(.)|\$/gs,
    (whole, ...groups: (string | undefined)[]) => {
      const [named, numbered, escaped] = groups;
      const group = named ?? numbered;
      if (group === undefined)
        return escaped === undefined ? "$$" : (CONTROLS[escaped] ?? whole.replace("$", "$$$$"));
      if (!/^\d+$/.test(group)) return `$<${group}>`;
      return Number(group) === 0 ? "$&" : `$${group.padStart(2, "0")}`;
    },
  );
}

/** A test for shell patterns (`*`, `?`, `[a-z]`, `[!a-z]`) against a whole name. */
export function globMatcher(globs: readonly string[], flags = ""): (name: string) => boolean {
  const translate = (glob: string): string =>
    glob.replace(/\*+|\[(!?)(.[^\]]*)\]|[^\p{L}\p{N}]/gsu, (whole, not?: string, set?: string) => {
      if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/[\\^]/g, "\\$&")}]`;
      if (whole.startsWith("*")) return ".*";
      return whole === "?" ? "." : `\\${whole}`;
    });
  const patterns = globs.map((glob) => pythonRegex(`(?s)\\A(?:${translate(glob)})\\Z`, flags));
  return (name) => patterns.some((pattern) => pattern.test(name));
}
