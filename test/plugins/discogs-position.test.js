import { discNumbers, parseAll, parsePosition } from "../../plugins/discogs/position.ts";
import { seeded } from "../support/random.js";

const discs = (list, media) => discNumbers(parseAll(list.split(" "), media), media).join("");

test.each([
  ["3", { track: 3 }],
  ["03.", { track: 3 }],
  ["0", { track: 0 }],
  ["A", { side: "A" }],
  ["b2", { side: "B", track: 2 }],
  ["A-1", { side: "A", track: 1 }],
  ["A.1", { side: "A", track: 1 }],
  ["AA1", { side: "AA", track: 1 }],
  ["AAA", { side: "AAA" }],
  ["Side B", { side: "B" }],
  ["1-2", { disc: 1, track: 2 }],
  ["1.2", { track: 1, part: "2" }],
  ["1.2.a", { disc: 1, track: 2, part: "a" }],
  ["2-3.1", { disc: 2, track: 3, part: "1" }],
  ["CD1-3", { kind: "CD", disc: 1, track: 3 }],
  ["CD 2 03", { kind: "CD", disc: 2, track: 3 }],
  ["CD-3", { kind: "CD", track: 3 }],
  ["DVD1", { kind: "DVD", track: 1 }],
  ["Video", { kind: "VIDEO" }],
  ["LP2-C1", { kind: "LP", disc: 2, side: "C", track: 1 }],
  ["LP1-A", { kind: "LP", disc: 1, side: "A" }],
  ['7"-A', { kind: '7"', side: "A" }],
  ["3-b", { track: 3, part: "b" }],
  ["4a", { track: 4, part: "a" }],
  ["B3.ii", { side: "B", track: 3, part: "ii" }],
  ["A1(b)", { side: "A", track: 1, part: "b" }],
  ["Ab", { side: "A", part: "b" }],
  ["", {}],
  ["?", {}],
])("the position %j", (text, position) => {
  expect(parsePosition(text)).toEqual(position);
});

test.each([
  ["A1 A2 B1 C1 D1 D2", 2, "111222"],
  ["A1 A2 C1 D1", 2, "1122"],
  ["1A 1B 2A 2B", 2, "1122"],
  ["A AA B BB", 2, "1122"],
  ["I II III IV V", 1, "11111"],
  ["1 2 Video", 1, "111"],
  ["1-1 1-2 2-1", 1, "112"],
  ["1.1 1.2 2.1 2.2", 2, "1122"],
  ["1.1 1.2 2.1 2.2", 1, "1111"],
  ["1.1 1.2 2.1 2.2", 0, "1122"],
  ["1 2.1 2.2 3", 2, "1111"],
  ["1 2 3 1 2", 2, "11122"],
  ["A1 B1 CD-1 CD-2 DVD1", 3, "11223"],
  ["CD1.1 CD1.2 CD2.1 DVD-1", 3, "1123"],
  ["1-1 ? 1-2 2-1", 2, "1112"],
])("%s on %i media", (list, media, expected) => {
  expect(discs(list, media)).toBe(expected);
});

test("a position reads the same however it is spelt", () => {
  const { pick, below } = seeded(41);
  for (let round = 0; round < 3000; round++) {
    const wanted = {
      kind: pick([undefined, "CD", "DVD", "SACD", "LP"]),
      disc: pick([undefined, 1 + below(30)]),
      side: pick([undefined, undefined, "A", "F", "AA"]),
      track: 1 + below(120),
      part: pick([undefined, "a", "iv", "2"]),
    };
    const { kind, disc, side, track, part } = wanted;
    const text = [
      kind ? kind + pick(disc || !side ? ["", " ", "-"] : ["-"]) : "",
      disc ? disc + pick(["-", " - ", "/", "–"]) : "",
      side ? side + pick(["", "-", ".", " "]) : "",
      String(track).padStart(pick([1, 2]), "0"),
      part ? (part === "2" ? "." : pick(["", "."])) + part : pick(["", "."]),
    ].join("");
    const spelt = pick([text, text.toLowerCase(), ` ${text} `]);
    expect([spelt, parsePosition(spelt)]).toEqual([spelt, wanted]);
  }
});

test("every scheme of numbering gives back the discs that it was made from", () => {
  const { pick, below } = seeded(42);
  const schemes = [
    (disc, at) => `${disc}-${at}`,
    (disc, at) => `${disc}.${at}`,
    (disc, at) => `CD${disc}-${at}`,
    (disc, at) => `CD${disc}.0${at}`,
    (_, at) => `${at}`,
    (disc, at) => `${String.fromCharCode(63 + 2 * disc + (at > 1))}${at}`,
  ];
  for (let round = 0; round < 500; round++) {
    const scheme = pick(schemes);
    const sizes = Array.from({ length: 2 + below(10) }, () => 2 + below(12));
    const all = sizes.flatMap((size, disc) =>
      Array.from({ length: size }, (_, at) => [disc + 1, at + 1]),
    );
    const positions = parseAll(
      all.map((it) => scheme(...it)),
      sizes.length,
    );
    expect(discNumbers(positions, sizes.length)).toEqual(all.map(([disc]) => disc));
  }
});

test("any text gives whole numbers, and discs that count up from 1", () => {
  const { pick, below } = seeded(43);
  const pieces = [...'ABab0129-.. "(é#', "CD", "side", "\n", "9".repeat(50)];
  for (let round = 0; round < 1000; round++) {
    const texts = Array.from({ length: 6 }, () =>
      Array.from({ length: below(7) }, () => pick(pieces)).join(""),
    );
    const media = below(4);
    const positions = parseAll(texts, media);
    const numbers = positions.flatMap(({ disc = 0, track = 0 }) => [disc, track]);
    expect(numbers.every(Number.isInteger)).toBe(true);
    const found = discNumbers(positions, media);
    expect(found[0]).toBe(1);
    expect(found.slice(1).every((disc, at) => [0, 1].includes(disc - found[at]))).toBe(true);
  }
});
