import fc from "fast-check";
import { parseQuery } from "../../src/query/parse.ts";
import { dateRange, numberRange } from "../../src/query/ranges.ts";
import { globMatcher, pythonRegex, pythonReplacement } from "../../src/query/regex.ts";
import { joinWords, splitWords } from "../../src/query/words.ts";
import { python } from "../support/readers.js";
import { needs } from "../support/needs.js";

test.each([
  ["love", { prefix: "", pattern: "love" }],
  ["^Title::a:b", { negated: true, field: "title", prefix: ":", pattern: "a:b" }],
  ["-genre:=~Rock", { negated: true, field: "genres", prefix: "=~", pattern: "Rock" }],
  ["artist:~air", { field: "artist", prefix: "~", pattern: "air" }],
  ["re\\: entry", { prefix: "", pattern: "re: entry" }],
  ["two words: more", { prefix: "", pattern: "two words: more" }],
  ["title:c++", { field: "title", prefix: "", pattern: "c++" }],
])("the term %s", (word, term) => {
  expect(parseQuery([word])).toEqual({ groups: [[{ negated: false, ...term }]], sort: [] });
});

test("commas split groups, and a stray one does not match everything", () => {
  const { groups, sort } = parseQuery([",", "a", "b,", "c", "year-", ",", ","]);
  expect(groups.map((terms) => terms.map(({ pattern }) => pattern))).toEqual([["a", "b"], ["c"]]);
  expect(sort).toEqual([{ field: "year", descending: true }]);
});

test("a word with a slash is a path only if it exists", () => {
  const isPath = (word) => word === "/music/a:b";
  expect(
    parseQuery(["/music/a:b", "AC/DC"], { isPath }).groups[0].map(({ field }) => field),
  ).toEqual(["path", undefined]);
});

test("past its limits a query is refused", () => {
  expect(() => parseQuery(Array(10_001).fill("a"))).toThrow("the limit is 10000");
  expect(() => parseQuery(["a".repeat(10_001)])).toThrow("limit of 10000 characters");
});

test("quoted words split back into themselves", () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: fc.constantFrom(..."ab '\"\\$\né") })), (words) => {
      expect(splitWords(joinWords(words))).toEqual(words);
    }),
  );
  expect(() => splitWords("don't")).toThrow("never closed");
});

test("ranges", () => {
  const local = (...parts) => new Date(...parts).getTime() / 1000;
  expect(numberRange("x", "-2.5..", false)).toMatchObject({ from: -2.5, to: undefined });
  expect(numberRange("x", "..4:30", true)).toMatchObject({ from: undefined, to: 270 });
  expect(dateRange("x", "2008-12..2009", 0)).toMatchObject({
    from: local(2008, 11),
    to: local(2010, 0),
  });
  expect(dateRange("x", "2008-02-29t23", 0)).toMatchObject({
    from: local(2008, 1, 29, 23),
    to: local(2008, 2, 1),
  });
  expect(dateRange("x", "-1w..+1m", 1e6)).toMatchObject({
    from: 1e6 - 7 * 86400,
    to: 1e6 + 30 * 86400 + 1,
  });
  expect(() => dateRange("added", "2010..2008", 0)).toThrow("the earlier date first");
  expect(() => dateRange("added", "2009-02-29", 0)).toThrow("invalid query added:2009-02-29");
});

const PIECES =
  String.raw`a b É é 1 ٣ _ - . ^ $ | * + ? {2} {,2} { } ] \w \W \d \D \s \S \b \A \Z \. \- \n \x61 \1
[a-c] [^a] [\W_] [^\W\d] []a] [a-] [\s\S] [.^] (a) (?:b|é) (?P<n>\w) (?P=n) (?=a) (?<!b) (?#no) (?i:é) (?s:.) (?m:^b) ( )`.split(
    /\s/,
  );

needs("python3-mediafile")("regular expressions match what Python's do", () => {
  const flags = fc.constantFrom("", "", "(?i)", "(?m)", "(?s)", "(?x) ", "(?a)");
  const pattern = fc
    .tuple(flags, fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }))
    .map(([flag, pieces]) => flag + pieces.join(""));
  const patterns = fc
    .sample(pattern, 2500)
    .filter(
      (it) =>
        !/[*+?}]\+|\(\?[=<].{1,2}\)(\(\?#no\))?[*+?{]/.test(it) && !/[|*?}].*(\\1|P=n)/.test(it),
    );
  const texts = ["a", "aa", "ab", "A\nb", "b\n", "É é", "a_1", "٣", "-.{}]", " ", "bab"];
  const script = `
import json, re, sys, warnings
warnings.simplefilter("ignore")
def run(pattern):
    try: return [bool(re.search(pattern, text)) for text in json.loads(sys.argv[2])]
    except re.error: return None
print(json.dumps([run(pattern) for pattern in json.loads(sys.argv[1])]))`;
  const expected = python(script, JSON.stringify(patterns), JSON.stringify(texts));
  const valid = patterns.map((it, at) => [it, expected[at]]).filter(([, matches]) => matches);
  expect(valid.length).toBeGreaterThan(1000);
  for (const [source, matches] of valid) {
    const regex = pythonRegex(source);
    expect([source, texts.map((text) => regex.test(text))]).toEqual([source, matches]);
  }
});

test("any pattern compiles, or is refused by name", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."ab()[]{}?*+\\P<>=^-|1:i") }), (pattern) => {
      try {
        pythonRegex(pattern);
      } catch (error) {
        expect(error.message).toContain(`"${pattern}" is no valid regular expression: `);
      }
    }),
  );
});

test("replacements and globs", () => {
  expect("ab".replace(pythonRegex("(a)(?P<x>b)"), pythonReplacement("$&\\g<x>\\g<1>0\\g<0>"))).toBe(
    "$&ba0ab",
  );
  const matches = globMatcher([".*", "*~", "lost+found", "[!a-c]?.x"]);
  expect([".a", "b~", "lost+found", "dd.x", "lostfound", "ad.x", "a.b"].map(matches)).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});
