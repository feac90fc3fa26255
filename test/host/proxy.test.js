import { FaultProxy } from "../../src/host/proxy.ts";

function proxy(raises = false) {
  const warnings = [];
  return [
    new FaultProxy({ warn: (text) => warnings.push(text), debug: () => undefined }, raises),
    warnings,
  ];
}

async function* twoThen(ending) {
  yield* [1, 2];
  await ending();
}
const throwing = () => twoThen(() => Promise.reject(new Error("boom")));

test("what a lookup yielded before its fault is kept", async () => {
  const [guard, warnings] = proxy();
  expect(await guard.collect("a", throwing, 5)).toEqual({ found: [1, 2], isWhole: false });
  expect(warnings).toEqual(["plugin a: its lookup failed: boom"]);
});

test("a lookup that outlasts its time is told to stop", async () => {
  const [guard, warnings] = proxy();
  let given;
  const { found } = await guard.collect(
    "a",
    (signal) => ((given = signal), twoThen(() => new Promise(() => undefined))),
    0.05,
  );
  expect([found, given.aborted, warnings]).toEqual([
    [1, 2],
    true,
    ["plugin a: its lookup failed: no answer in 0.05 s"],
  ]);
});

test("a source that keeps failing is rested, and named once", async () => {
  const [guard, warnings] = proxy();
  let calls = 0;
  for (const fails of [1, 1, 0, 1, 1, 1, 1, 1])
    await guard.collect("a", () => (calls++, fails ? throwing() : [3]), 5);
  expect([calls, warnings.length, (await guard.collect("b", () => [3], 5)).found]).toEqual([
    6,
    1,
    [3],
  ]);
});

test("with raise_on_error a fault is thrown", () =>
  expect(proxy(true)[0].collect("a", throwing, 5)).rejects.toThrow(
    "plugin a: its lookup failed: boom",
  ));
