import { jest } from "@jest/globals";
import { sharedReleases, toMatch } from "../../plugins/chroma/mapping.ts";
import { Recognizer } from "../../plugins/chroma/recognizer.ts";
import { BLANK_ITEM, withValues } from "../../src/fields/model.ts";
import { Http } from "../../src/system/http.ts";
import { outputOf } from "../../src/system/programs.ts";
import { acoustid, CLIENT_KEY, refusal, result, sound, uuid } from "../support/chroma.js";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";

const withFpcalc = needs("libchromaprint-tools", "ffmpeg");
afterEach(() => jest.restoreAllMocks());

test("only the best results count, and the most submitted recording leads", () => {
  const popular = result("b", {}, 0.95);
  popular.recordings[0].sources = 40;
  const match = toMatch([result("remix", {}, 0.7), popular, result("a")]);
  expect(match).toMatchObject({ acoustid: uuid("acoustid a"), recordings: [uuid("b"), uuid("a")] });
  expect(toMatch([result("a", {}, 0.4)])).toBeUndefined();
});

test("releases are ranked by files held, number of tracks, tagged year and age", () => {
  const edition = (id, track_count, year) => ({ id, track_count, date: year && { year } });
  const all = [
    edition("deluxe", 20, 1990),
    edition("undated", 4),
    edition("reissue", 4, 2004),
    edition("first", 4, 1994),
    edition("tagged", 4, 2010),
  ];
  const [most, one] = [edition("most", 4, 1980), edition("one", 4, 1980)];
  const matches = [[one, most, ...all], [most, ...all], all, []].map((releases) => ({ releases }));
  expect(sharedReleases(matches, Array(4).fill({ year: 2010 }))).toEqual([
    "tagged",
    "first",
    "reissue",
    "undated",
    "deluxe",
    "most",
  ]);
});

/** A recognizer, and `count` untagged files that AcoustID knows to be on "album". */
async function listening(count, { fault, clientKey = CLIENT_KEY } = {}) {
  const box = new Sandbox();
  const known = {};
  const items = Array.from({ length: count }, (_, at) => {
    known[sound(box, `${at}.wav`, at + 1)] = [result(`song ${at}`, { album: count })];
    return withValues(BLANK_ITEM, { path: box.path(`${at}.wav`), length: 8 });
  });
  const service = await acoustid(known, fault);
  const warnings = [];
  const host = {
    run: outputOf,
    signal: new AbortController().signal,
    log: { warn: (it) => warnings.push(it), debug() {} },
  };
  const http = new Http({ perSecond: 3 });
  const recognizer = new Recognizer(host, http, { url: service.url, clientKey });
  return { recognizer, items, service, warnings, known };
}

withFpcalc("albums that are heard at once stay within the rate limit", async () => {
  const { recognizer, items, service, warnings, known } = await listening(6);
  const heard = await Promise.all(
    [items.slice(0, 3), items.slice(3)].map((it) => recognizer.listen(it)),
  );
  expect(heard.flat().map((it) => [it.acoustid_fingerprint, it.acoustid_id])).toEqual(
    Object.entries(known).map(([print, [{ id }]]) => [print, id]),
  );
  expect(recognizer.recordingIds(items[4])).toEqual([uuid("song 4")]);
  expect([...service.refused, ...warnings]).toEqual([]);
});

const FAULTS = {
  "an internal error": [
    { fault: () => refusal(5, `oops ${CLIENT_KEY}`, 500) },
    /status 500, error 5/,
  ],
  "a web page": [{ fault: () => ({ body: "<html>" }) }, /makes no sense/],
  "odd JSON": [{ fault: () => ({ body: { status: "ok", results: 3 } }) }, /makes no sense/],
  "a wrong address": [{ fault: () => ({ status: 404, body: "" }) }, /chroma.url/],
  "a wrong key": [{ clientKey: "appkey-typo" }, /refused the application key.*new-application/],
};
withFpcalc.each(Object.keys(FAULTS))("%s costs one request and one warning", async (name) => {
  const [options, message] = FAULTS[name];
  const { recognizer, items, service, warnings, known } = await listening(3, options);
  const heard = [
    ...(await recognizer.listen(items.slice(0, 2))),
    ...(await recognizer.listen([items[2]])),
  ];
  expect(heard.map((it) => it.acoustid_fingerprint)).toEqual(Object.keys(known));
  expect(warnings).toEqual([expect.stringMatching(message)]);
  expect(warnings[0]).not.toContain("appkey");
  expect(service.requests).toHaveLength(1);
});

withFpcalc("a service that failed is tried again later in a long import", async () => {
  const faults = [refusal(5, "internal error", 500)];
  const { recognizer, items } = await listening(1, { fault: () => faults.pop() });
  expect((await recognizer.listen(items))[0].acoustid_id).toBe("");
  const now = Date.now;
  jest.spyOn(Date, "now").mockImplementation(() => now() + 11 * 60_000);
  expect((await recognizer.listen(items))[0].acoustid_id).toBe(uuid("acoustid song 0"));
});

withFpcalc("a fingerprint that is refused costs only its own file", async () => {
  const faults = [refusal(3, "invalid fingerprint")];
  const { recognizer, items, warnings } = await listening(3, { fault: () => faults.pop() });
  expect((await recognizer.listen(items)).filter((it) => it.acoustid_id)).toHaveLength(2);
  expect(warnings).toEqual([expect.stringMatching(/\.wav: AcoustID refused its fingerprint/)]);
});

withFpcalc("odd parts of a reply are left out", async () => {
  const recordings = [null, { id: "../x" }, { id: uuid("a"), sources: "?", releases: [{}, 7] }];
  const results = [
    { id: uuid("id"), score: 1, recordings },
    { id: uuid("bare"), score: 1 },
  ];
  const fault = () => ({ body: { status: "ok", results } });
  const { recognizer, items } = await listening(1, { fault });
  await recognizer.listen(items);
  expect(recognizer.recordingIds(items[0])).toEqual([uuid("a")]);
});
