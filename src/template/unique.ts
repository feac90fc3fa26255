// %aunique, %sunique and %tunique: what to add to a name that others share.

export interface UniqueOptions {
  readonly keys: readonly string[];
  readonly disambiguators: readonly string[];
  readonly bracket: string;
}

export interface Namesake {
  readonly id: number;
  /** The field's text, or "" where it is not set. */
  text(field: string): string;
}

/** The options of one call. An empty third argument turns the brackets off. */
export function uniqueOptions(args: readonly string[], defaults: UniqueOptions): UniqueOptions {
  const [keys = "", disambiguators = "", bracket = defaults.bracket] = args;
  const names = (text: string, fallback: readonly string[]): readonly string[] =>
    text.trim() ? text.trim().split(/\s+/) : fallback;
  return {
    keys: names(keys, defaults.keys),
    disambiguators: names(disambiguators, defaults.disambiguators),
    bracket,
  };
}

/** The suffix for each member of a group that shares its keys, by id. */
export function suffixes(group: readonly Namesake[], options: UniqueOptions): Map<number, string> {
  if (group.length < 2) return new Map();
  const telling = options.disambiguators.find(
    (field) => new Set(group.map((member) => member.text(field))).size === group.length,
  );
  const brackets = [...options.bracket];
  const [open = "", close = ""] = brackets.length === 2 ? brackets : [];
  return new Map(
    group.map((member) => {
      const mark = telling === undefined ? String(member.id) : member.text(telling);
      return [member.id, mark && ` ${open}${mark}${close}`];
    }),
  );
}
