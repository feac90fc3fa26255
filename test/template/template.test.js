import path from "node:path";
import fc from "fast-check";
import { defaultReplacements } from "../../src/config/settings.ts";
import { compileTemplate } from "../../src/template/compile.ts";
import { builtInFunctions } from "../../src/template/functions.ts";
import { parseTemplate } from "../../src/template/parse.ts";
import { sanitize } from "../../src/template/sanitize.ts";

const FIELDS = new Map(
  Object.entries({ title: "ça 🎵va", zero: "00", empty: "", list: "a; b; c", added: "2020-02-03" }),
);
const functions = builtInFunctions({
  timeFormat: "%F",
  asciify: String,
  fieldText: (_, name) => FIELDS.get(name),
});
const render = (source) =>
  compileTemplate(parseTemplate(source), {
    field: (name) => () => FIELDS.get(name),
    function: (name) => functions.get(name),
    unknown: (node) => node.source,
    failed: (_, error) => `<${error.message}>`,
  })();

test.each([
  ["${title}s $$title $%x $nothing ${no}", "ça 🎵vas $title %x $nothing ${no}"],
  ["%upper{a$,b$}}, c}", "A,B}, c}"],
  ["%upper{$title", "%upper{$title"],
  ["%nothing{$title} 100%", "%nothing{$title} 100%"],
  ["%title{it's  a-b}|%capitalize{ÉA B}", "It's A-b|Éa b"],
  ["%left{$title,4}|%right{$title,3}|%left{abc,-1}", "ça 🎵|🎵va|ab"],
  ["%if{$zero,a,b}%if{$empty,a}%if{False,a,b}%if{0.0,a,b}", "bba"],
  ["%ifdef{title}|%ifdef{empty,yes,no}|%ifdef{nothing,yes,no}", "ça 🎵va|yes|no"],
  ["%first{$list}|%first{$list,2,1,; ,+}", "a|b+c"],
  ["%time{$added,%d %b %y}", "03 Feb 20"],
  ["%left{abc,x}", '<"x" is not a whole number>'],
  ["%upper{a,b}", "<expected 1 argument; a plain comma is $,>"],
])("%s", (source, expected) => expect(render(source)).toBe(expected));

const SYNTAX = fc.string({ unit: fc.constantFrom("$", "%", "{", "}", ",", "a", "%f{", " ") });

test("without escapes or known names, any text expands to itself", () => {
  fc.assert(
    fc.property(
      SYNTAX.filter((it) => !/\$[$%]/.test(it)),
      (source) => render(source) === source,
    ),
  );
});

test("escaped text comes through a function's argument whole", () => {
  fc.assert(
    fc.property(SYNTAX, (text) => render(`%lower{${text.replace(/[$%},]/g, "$$$&")}}`) === text),
  );
});

test("nesting has a limit", () => {
  expect(render(`${"%lower{".repeat(100)}A${"}".repeat(100)}`)).toBe("a");
  expect(() => parseTemplate("%a{".repeat(100_000))).toThrow("limit of 100");
});

const RULES = {
  replacements: defaultReplacements(),
  fallbackReplacements: defaultReplacements(),
  maxLength: 20,
  separators: /\//g,
  unicodeForm: "NFC",
};

test.each([
  ["/Album/01 What?", ["_", "Album", "01 What_.mp3"]],
  ["a//.b./ -c ", ["a", "_b_", "_c.mp3"]],
  ["a very long folders.x/a very long file name", ["a very long folders_", "a very long file.mp3"]],
  ["e\u0301", ["é.mp3"]],
  ["", ["_.mp3"]],
])("the path %j", (text, names) => expect(sanitize(text, RULES, ".mp3")).toEqual(names));

test("no text and no rules lead out of the folder", () => {
  const text = fc.string({ unit: fc.constantFrom("/", ".", "..", " ", "\0", "é", "x", ".chard") });
  const rule = fc.tuple(
    fc.constantFrom(/x/g, /é/g, / /g),
    fc.constantFrom("", ".", "..", "/", "../"),
  );
  fc.assert(
    fc.property(
      text,
      fc.array(rule, { maxLength: 3 }),
      fc.integer({ min: 6, max: 30 }),
      (typed, replacements, maxLength) => {
        const names = sanitize(typed, { ...RULES, replacements, maxLength }, ".mp3");
        expect(path.join("/music", ...names)).toBe(`/music/${names.join("/")}`);
        for (const name of names) {
          expect(name).toMatch(/^(?!\.chard)[^/\0]+$/);
          expect(Buffer.byteLength(name)).toBeLessThanOrEqual(maxLength);
        }
      },
    ),
  );
});
