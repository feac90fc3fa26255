import { UserError } from "../errors.ts";
import type { Invocation, Options } from "../host/command.ts";
import { didYouMean } from "../system/suggest.ts";

type Parsed = Record<string, string | boolean | number | string[]>;

/**
 * Reads a command line as beets does: `-af FORMAT`, `-fFORMAT`, `--format=FORMAT`, a long name cut
 * short, options after arguments, and `--`. An argument is always text, even `true` or `007`.
 */
export function parseArguments<O extends Options>(
  words: readonly string[],
  declared: O,
  /** Leaves everything from the first argument on, as the global flags must. */
  stopsAtArgument = false,
): Invocation<O> {
  const rest = [...words];
  const args: string[] = [];
  const options: Parsed = {};
  const names = Object.keys(declared);

  /** True if `attached` was used up as the option's value. */
  function take(name: string, typed: string, attached: string | undefined): boolean {
    const { value: wantsValue, repeat, negates } = declared[name] ?? {};
    const earlier = options[name];
    if (!wantsValue) {
      options[negates ?? name] = repeat ? Number(earlier ?? 0) + 1 : !negates;
      return false;
    }
    const value = attached ?? rest.shift();
    if (value === undefined) throw new UserError(`${typed} needs a value (${wantsValue})`);
    options[name] = repeat ? [...(Array.isArray(earlier) ? earlier : []), value] : value;
    return true;
  }

  function long(word: string): void {
    const [, typed = "", attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const fitting = names.includes(typed)
      ? [typed]
      : names.filter((name) => name.startsWith(typed));
    const [name] = fitting;
    if (fitting.length > 1)
      throw new UserError(`--${typed} could be ${fitting.map((it) => `--${it}`).join(" or ")}`);
    if (!name)
      throw new UserError(
        `there is no option --${typed}${didYouMean(
          `--${typed}`,
          names.map((it) => `--${it}`),
        )}`,
      );
    if (!take(name, `--${name}`, attached) && attached !== undefined)
      throw new UserError(`--${name} takes no value`);
  }

  function short(word: string): void {
    for (let at = 1; at < word.length; at++) {
      const name = names.find((it) => declared[it]?.short === word[at]);
      const hint =
        word.length > 2
          ? `; to search for what is not "${word.slice(1)}", write ^${word.slice(1)}`
          : "";
      if (!name)
        throw new UserError(`there is no option -${word[at]}${stopsAtArgument ? "" : hint}`);
      if (take(name, `-${word[at]}`, word.slice(at + 1) || undefined)) return;
    }
  }

  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === "--") break;
    if (word.startsWith("--")) long(word);
    else if (word.startsWith("-") && word !== "-") short(word);
    else if (args.push(word) && stopsAtArgument) break;
  }
  return { args: [...args, ...rest], options: options as Invocation<O>["options"] };
}
