import { formatTime, parseTime } from "../fields/time.ts";
import type { Render, TemplateFunction } from "./compile.ts";

export type TextFunction = (...args: string[]) => string;

/** What the built-in functions need from outside. */
export interface Surroundings<S> {
  readonly timeFormat: string;
  asciify(text: string): string;
  fieldText(subject: S, name: string): string | undefined;
}

/** A template function that evaluates all its arguments first. */
export function eager<S>(run: (subject: S, args: string[]) => string): TemplateFunction<S> {
  return (args) => (subject) =>
    run(
      subject,
      args.map((arg) => arg(subject)),
    );
}

function taking<S>(least: number, most: number, build: TemplateFunction<S>): TemplateFunction<S> {
  return (args) => {
    if (args.length >= least && args.length <= most) return build(args);
    return () => {
      const count = least === most ? String(least) : `${least} to ${most}`;
      throw new Error(`expected ${count} argument${most > 1 ? "s" : ""}; a plain comma is $,`);
    };
  };
}

function wholeNumber(text: string): number {
  if (/^\s*[+-]?\d+\s*$/.test(text)) return Number(text);
  throw new Error(`"${text}" is not a whole number`);
}

function capitalize(text: string): string {
  const [first = "", ...rest] = text;
  return first.toUpperCase() + rest.join("").toLowerCase();
}

function isTrue(condition: string): boolean {
  return !/^(|false|\s*[+-]?0+\s*)$/i.test(condition);
}

export function builtInFunctions<S>(around: Surroundings<S>): Map<string, TemplateFunction<S>> {
  const text = (least: number, most: number, run: TextFunction): TemplateFunction<S> =>
    taking(
      least,
      most,
      eager((_, args) => run(...args)),
    );
  const nothing: Render<S> = () => "";

  return new Map(
    Object.entries<TemplateFunction<S>>({
      lower: text(1, 1, (value) => value.toLowerCase()),
      upper: text(1, 1, (value) => value.toUpperCase()),
      capitalize: text(1, 1, capitalize),
      title: text(1, 1, (value) => value.split(/\s+/).filter(Boolean).map(capitalize).join(" ")),
      left: text(2, 2, (value, count) => [...value].slice(0, wholeNumber(count)).join("")),
      right: text(2, 2, (value, count) => [...value].slice(-wholeNumber(count)).join("")),
      asciify: text(1, 1, (value) => around.asciify(value)),
      time: text(2, 2, (value, format) => {
        const moment = parseTime(value, around.timeFormat);
        if (moment === undefined) throw new Error(`"${value}" does not fit time_format`);
        return formatTime(moment, format);
      }),
      first: text(1, 5, (value, count = "1", skip = "0", separator = "; ", joiner = "; ") => {
        const from = wholeNumber(skip);
        return value
          .split(separator)
          .slice(from, from + wholeNumber(count))
          .join(joiner);
      }),
      if: taking(
        2,
        3,
        ([condition = nothing, yes = nothing, no = nothing]) =>
          (subject) =>
            isTrue(condition(subject)) ? yes(subject) : no(subject),
      ),
      ifdef: taking(1, 3, ([name = nothing, yes = nothing, no = nothing]) => (subject) => {
        const value = around.fieldText(subject, name(subject));
        return value === undefined ? no(subject) : yes(subject) || value;
      }),
    }),
  );
}
