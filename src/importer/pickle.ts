import { decodeName } from "../fields/bytes.ts";
import { Cursor } from "../tags/binary.ts";

/** Dicts, sets, lists and tuples are all lists here; a dict's keys and values take turns. */
type Pickled = string | null | Pickled[];

/** Reads the part of Python's pickle format that beets' state file uses. Nothing in it is run. */
function unpickle(bytes: Buffer): Pickled {
  const cursor = new Cursor(bytes, "LE");
  const stack: Pickled[] = [];
  const marks: number[] = [];
  const memo = new Map<number, Pickled>();
  const top = (): Pickled => stack.at(-1) ?? null;
  const text = (width: 1 | 4): unknown => stack.push(decodeName(cursor.take(cursor.uint(width))));
  const empty = (): unknown => stack.push([]);
  const tuple = (from: number): unknown => stack.push(stack.splice(from));
  const extend = (from: number): void => {
    const [target, ...values] = stack.splice(from - 1);
    if (!Array.isArray(target)) throw new Error("it is damaged");
    for (const value of values) target.push(value);
    stack.push(target);
  };
  const mark = (): number => marks.pop() ?? stack.length;
  const operations: Readonly<Record<string, () => unknown>> = {
    "\x80": () => cursor.take(1),
    "\x95": () => cursor.take(8),
    "(": () => marks.push(stack.length),
    N: () => stack.push(null),
    ...Object.fromEntries([..."}])\x8f"].map((code) => [code, empty])),
    ...Object.fromEntries([..."CU\x8c"].map((code) => [code, () => text(1)])),
    ...Object.fromEntries([..."BTX"].map((code) => [code, () => text(4)])),
    ...Object.fromEntries(
      [..."\x85\x86\x87"].map((code, at) => [code, () => tuple(stack.length - at - 1)]),
    ),
    ...Object.fromEntries([..."eu\x90"].map((code) => [code, () => extend(mark())])),
    t: () => tuple(mark()),
    a: () => extend(stack.length - 1),
    s: () => extend(stack.length - 2),
    "\x94": () => memo.set(memo.size, top()),
    q: () => memo.set(cursor.uint(1), top()),
    r: () => memo.set(cursor.uint(4), top()),
    h: () => stack.push(memo.get(cursor.uint(1)) ?? null),
    j: () => stack.push(memo.get(cursor.uint(4)) ?? null),
    // Older pickles make a set by calling `set` on a list: the name is passed over, the list kept.
    c: () => cursor.take(bytes.indexOf("\n", bytes.indexOf("\n", cursor.at) + 1) + 1 - cursor.at),
    R: () => stack.push(...[stack.pop() ?? null].flat(1)),
  };
  for (let code; (code = cursor.take(1).toString("latin1")) !== ".";) {
    const operation = operations[code];
    if (!operation) throw new Error("it is in a form that chard does not read");
    operation();
  }
  return top();
}

/** The paths that beets has recorded for `import.incremental`. */
export function importedPaths(stateFile: Buffer): Set<string> {
  const state = unpickle(stateFile);
  const history =
    Array.isArray(state) && state.includes("taghistory")
      ? state[state.indexOf("taghistory") + 1]
      : [];
  return new Set([history].flat(2).filter((path) => typeof path === "string"));
}
