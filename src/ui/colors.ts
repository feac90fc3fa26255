import fs from "node:fs";
import { createRequire } from "node:module";
import type tty from "node:tty";
import type { ChalkInstance } from "chalk";

/** Paints text in the style that `ui.colors` gives to a role, such as `text_error`. */
export type Paint = (role: string, text: string) => string;

export const NO_PAINT: Paint = (_, text) => text;

/** beets' colour names, old and new, where chalk's differ. */
const CHALK_NAMES: Readonly<Record<string, string>> = {
  faint: "dim",
  darkred: "red",
  darkgreen: "green",
  brown: "yellow",
  darkyellow: "yellow",
  darkblue: "blue",
  purple: "magenta",
  darkmagenta: "magenta",
  fuchsia: "magentaBright",
  teal: "cyan",
  darkcyan: "cyan",
  turquoise: "cyanBright",
  lightgray: "white",
  darkgray: "blackBright",
};

function chalkName(name: string): string {
  const bright = name.replace(/bright_(\w+)/, "$1Bright");
  return (
    CHALK_NAMES[name] ?? bright.replace(/^bg_(.)/, (_, first: string) => `bg${first.toUpperCase()}`)
  );
}

export async function painter(roles: ReadonlyMap<string, readonly string[]>): Promise<Paint> {
  const { Chalk, colorNames, modifierNames } = await import("chalk");
  const known = [...colorNames, ...modifierNames];
  const chalk = new Chalk({ level: 1 });
  const style = (painted: ChalkInstance, name: string): ChalkInstance => {
    const found = known.find((candidate) => candidate === chalkName(name));
    return found ? painted[found] : painted;
  };
  return (role, text) => (roles.get(role) ?? []).reduce(style, chalk)(text);
}

/** Whether a file descriptor is a terminal, without the cost of making a stream for it. */
export function isTerminal(descriptor: number): boolean {
  const load = createRequire(import.meta.url);
  if (process.platform !== "win32") {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isCharacterDevice() || stats.rdev === fs.statSync("/dev/null").rdev) return false;
  }
  return (load("node:tty") as typeof tty).isatty(descriptor);
}

/** Tags are untrusted: their control characters must not drive the terminal. */
export function harmless(text: string): string {
  return text.replace(/\r(?!\n)|[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/g, "\ufffd");
}
