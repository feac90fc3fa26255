import fc from "fast-check";
import { decodeName, encodeName, truncateName } from "../../src/fields/bytes.ts";
import {
  BLANK_ITEM,
  difference,
  storedValue,
  withListsInStep,
  withValues,
} from "../../src/fields/model.ts";
import { formatTime, localTime, parseTime } from "../../src/fields/time.ts";
import { parseValue, TYPES } from "../../src/fields/types.ts";

const display = { timeFormat: "%Y-%m-%d %H:%M:%S", rawLength: false };

test("any bytes survive being a name", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) =>
      encodeName(decodeName(Buffer.from(bytes))).equals(bytes),
    ),
  );
});

test("a name is cut between characters, and only as far as it must be", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.nat(30), (name, limit) => {
      const cut = truncateName(name, limit);
      expect(name.startsWith(cut) && cut.isWellFormed()).toBe(true);
      expect(Buffer.byteLength(cut)).toBeLessThanOrEqual(limit);
      expect(cut === name || Buffer.byteLength(cut) > limit - 4).toBe(true);
    }),
  );
});

test.each([
  ["twoDigits", "3", 3, "03"],
  ["year", "", 0, "0000"],
  ["bitrate", "320kbps", 320000, "320kbps"],
  ["samplerate", "44100", 44100, "44kHz"],
  ["duration", "1:02:03", 3723, "62:03"],
  ["real", "0.25", 0.25, "0.2"],
  ["real", "-0.75", -0.75, "-0.8"],
  ["boolean", "Yes", true, "True"],
  ["list", "Rock; Pop", ["Rock", "Pop"], "Rock; Pop"],
  ["key", "Db minor", "C#m", "C#m"],
])("a %s typed as %j is %j, and shows as %j", (type, typed, value, shown) => {
  expect(parseValue("field", TYPES[type], typed, display)).toEqual(value);
  expect(TYPES[type].format(value, display)).toBe(shown);
});

test.each([
  ["year", "199x"],
  ["real", "1,5"],
  ["boolean", "maybe"],
  ["date", "2020-02-30"],
  ["integer", "1e99"],
])("a %s cannot be %j", (type, typed) =>
  expect(() => parseValue("field", TYPES[type], typed, display)).toThrow(
    `field cannot be "${typed}"; expected`,
  ),
);

test("strftime's directives", () => {
  const moment = localTime([2021, 1, 3, 15, 4, 5]);
  expect(formatTime(moment, "%a %A %b %B %-d|%e %j %I%p %y %G-W%V %U %W %% %q")).toBe(
    "Sun Sunday Jan January 3| 3 003 03PM 21 2020-W53 01 00 % %q",
  );
});

test("a formatted time reads back", () => {
  const formats = fc.constantFrom(
    "%F %T",
    "%d.%m.%Y %I:%M:%S %p",
    "%c",
    "%s",
    "%B %-d, %y (%H%M%S)",
  );
  fc.assert(
    fc.property(fc.integer({ min: 1e8, max: 2e9 }), formats, (moment, format) => {
      const text = formatTime(moment, format);
      expect(formatTime(parseTime(text, format), format)).toBe(text);
    }),
  );
});

test("flexible fields may have any name", () => {
  const values = Object.fromEntries([
    ["__proto__", "a"],
    ["entity", "b"],
    ["flex", "c"],
  ]);
  const item = withValues(BLANK_ITEM, values);
  expect([item.entity, storedValue(item, "__proto__"), storedValue(item, "constructor")]).toEqual([
    "item",
    "a",
    undefined,
  ]);
  expect(Object.entries(difference(BLANK_ITEM, item))).toEqual(Object.entries(values));
});

test("albumtype stays the first of albumtypes", () => {
  const current = () => ["album", "live"];
  expect(withListsInStep(current, { albumtype: "ep" }).albumtypes).toEqual(["ep", "live"]);
  expect(withListsInStep(current, { albumtypes: ["single"] }).albumtype).toBe("single");
  expect(withListsInStep(current, { albumtype: "" }).albumtypes).toEqual([]);
});
