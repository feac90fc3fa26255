import fc from "fast-check";
import { parseArguments } from "../../src/cli/arguments.ts";

const OPTIONS = {
  album: { short: "a" },
  format: { short: "f", value: "FORMAT" },
  force: {},
  write: { short: "w" },
  nowrite: { short: "W", negates: "write" },
  set: { value: "PAIR", repeat: true },
  verbose: { short: "v", repeat: true },
};

test.each([
  ["-af $x true", { album: true, format: "$x" }, ["true"]],
  ["007 -f-x -vv", { format: "-x", verbose: 2 }, ["007"]],
  ["--form= --set a=b --set=c=d", { format: "", set: ["a=b", "c=d"] }, []],
  ["-w -W", { write: false }, []],
  ["-W -w -- -a", { write: true }, ["-a"]],
])("%s", (line, options, args) =>
  expect(parseArguments(line.split(" "), OPTIONS)).toEqual({ options, args }),
);

test.each([
  ["--for", "could be --format or --force"],
  ["--albun", 'did you mean "--album"?'],
  ["-f", "-f needs a value (FORMAT)"],
  ["--album=1", "takes no value"],
  ["-love", "write ^love"],
])("%s is refused", (word, message) =>
  expect(() => parseArguments([word], OPTIONS)).toThrow(message),
);

test("any value and any argument come through as they are", () => {
  fc.assert(
    fc.property(fc.string(), fc.array(fc.string()), (format, args) => {
      expect(parseArguments(["-f", format, "--", ...args], OPTIONS)).toEqual({
        options: { format },
        args,
      });
    }),
  );
});
