import { readItem } from "../../src/tags/read.ts";
import { acoustid, CLIENT_KEY, refusal, result, sound, uuid } from "../support/chroma.js";
import { needs } from "../support/needs.js";
import { Sandbox } from "../support/sandbox.js";
import { serve } from "../support/server.js";

const withFpcalc = needs("libchromaprint-tools", "ffmpeg");
const TITLES = ["Ebb", "Flow", "Slack"];

const credit = [{ name: "Quiet Engine", artist: { id: uuid("artist"), name: "Quiet Engine" } }];
const recording = (title) => ({ id: uuid(title), title, length: 8000, "artist-credit": credit });
const tracks = TITLES.map((title, at) => ({
  position: at + 1,
  title,
  recording: recording(title),
}));
const ENTRIES = {
  [`release/${uuid("Low Water")}`]: {
    id: uuid("Low Water"),
    title: "Low Water",
    "artist-credit": credit,
    media: [{ position: 1, tracks }],
  },
  [`release/${uuid("broken")}`]: { media: 3 },
  [`recording/${uuid("Flow")}`]: recording("Flow"),
};

/** Three untagged files of one length, whose names are in the wrong order. */
async function inbox({
  plugins = "musicbrainz chroma",
  more = `client_key: ${CLIENT_KEY}`,
  fault,
  others,
} = {}) {
  const box = new Sandbox();
  const releases = { deleted: 3, ...others, "Low Water": 3 };
  const prints = ["c", "a", "b"].map((name, at) => sound(box, `inbox/${name}.flac`, at + 1));
  const known = prints.map((print, at) => [print, [result(TITLES[at], releases)]]);
  const service = await acoustid(Object.fromEntries(known), fault);
  const musicbrainz = await serve(({ url }) => {
    const body = ENTRIES[url.pathname.replace("/ws/2/", "")];
    return body && { body };
  });
  box.configure(`plugins: ${plugins}
musicbrainz: {host: "${musicbrainz.host}", ratelimit: 100}
chroma: {url: "${service.url}", ${more}}`);
  const listed = (format) => box.beet("ls", "-f", format, "path+");
  return { box, prints, service, listed };
}

const warnings = (stderr) => stderr.split("\n").filter((line) => line.startsWith("warning"));

withFpcalc("an album without tags is found and put in order by its sound", async () => {
  const { box, prints, service, listed } = await inbox();
  const { stderr } = await box.talk(["import", "-t", "inbox"], { input: "a\n" });
  expect(warnings(stderr)).toEqual([]);
  expect(listed("$album $title $acoustid_id $acoustid_fingerprint $data_source")).toEqual(
    TITLES.map((it, at) => `Low Water ${it} ${uuid(`acoustid ${it}`)} ${prints[at]} MusicBrainz`),
  );
  expect(await readItem(box.path("music/Quiet Engine/Low Water/02 Flow.flac"))).toMatchObject({
    acoustid_fingerprint: prints[1],
    acoustid_id: uuid("acoustid Flow"),
  });
  expect(service.refused).toEqual([]);
});

withFpcalc("a singleton is offered its recording", async () => {
  const { box, listed } = await inbox();
  await box.talk(["import", "-st", "inbox/a.flac"], { input: "a\n" });
  expect(listed("$artist $title $mb_trackid")).toEqual([`Quiet Engine Flow ${uuid("Flow")}`]);
});

withFpcalc("a release that cannot be read does not cost the next", async () => {
  const { box, listed } = await inbox({ others: { broken: 3 } });
  const { stderr } = await box.talk(["import", "-t", "inbox"], { input: "a\n" });
  expect(warnings(stderr)).toEqual([expect.stringContaining("musicbrainz")]);
  expect(listed("$title")).toEqual(TITLES);
});

const OBSTACLES = {
  "no application key": [{ more: "" }, /new-application.*chroma.client_key/, 0],
  "no musicbrainz plugin": [{ plugins: "chroma" }, /add musicbrainz to `plugins`/, 3],
  "AcoustID down": [{ fault: () => refusal(5, "internal error", 500) }, /AcoustID failed/, 1],
  "no fpcalc": [{ env: { PATH: "/nonexistent" } }, /fpcalc.*libchromaprint-tools/, 0],
};
withFpcalc.each(Object.keys(OBSTACLES))(
  "with %s, an import warns once and goes on",
  async (name) => {
    const [options, message, requests] = OBSTACLES[name];
    const { box, service, listed } = await inbox(options);
    box.write("config.yaml", `${box.read("config.yaml")}import: {duplicate_action: keep}`);
    const args = ["import", "-sq", "--quiet-fallback", "asis", "inbox"];
    const { status, stderr } = await box.talk(args, { env: options.env });
    expect(warnings(stderr)).toEqual([expect.stringMatching(message)]);
    expect(status).toBe(0);
    expect(listed("$id")).toHaveLength(3);
    expect(service.requests).toHaveLength(requests);
  },
);

withFpcalc("auto: no leaves imports alone", async () => {
  const { box, service, listed } = await inbox({ more: `client_key: ${CLIENT_KEY}, auto: no` });
  await box.talk(["import", "-q", "--quiet-fallback", "asis", "inbox"]);
  expect(listed("$acoustid_fingerprint")).toEqual(["", "", ""]);
  expect(service.requests).toEqual([]);
});
