import { albumPage, bandcampSite, html, SELLER, trackPage } from "../support/bandcamp-site.js";
import { Sandbox } from "../support/sandbox.js";

const LOW_WATER = albumPage({
  keywords: ["Dub Techno", "Leeds"],
  products: [{ name: '12"', format: "Vinyl", description: "NS012\nA1 Ebb\nA2 Flow\nB1 Slack" }],
});

async function start({ pages = [LOW_WATER, trackPage()], override, options = "" } = {}) {
  const site = await bandcampSite(pages, override);
  const box = new Sandbox(
    `plugins: [bandcamp]\nbandcamp: {base_url: "${site.url}", ratelimit: 100, ${options}}`,
  );
  const json = async (...args) => {
    const { stdout, stderr } = await box.talk(["bandcamp", ...args]);
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  };
  return { site, box, json };
}

test("a URL, a saved page in any encoding and bare JSON-LD print the same", async () => {
  const page = { ...LOW_WATER, description: "Écluse </script> \u001b[31m\u009b" };
  const { box, json, site } = await start({ pages: [page] });
  const fetched = await json(`${page["@id"]}?from=search`);
  expect(fetched.map((it) => [it.album, it.media, it.catalognum])).toEqual([
    ["Low Water", "Digital Media", ""],
    ["Low Water", "Vinyl", "NS012"],
  ]);
  expect(fetched[0].comments).toBe(page.description);
  box.write("page.html", html(page));
  box.write("wide.htm", Buffer.from(`\ufeff${html(page)}`, "utf16le"));
  box.write("data", JSON.stringify(page));
  for (const file of ["page.html", "wide.htm", "data"]) expect(await json(file)).toEqual(fetched);
  expect(site.requests).toHaveLength(1);
});

test("a search is ranked, narrowed to a kind, and paged", async () => {
  const many = Array.from({ length: 20 }, (_, at) => albumPage({ name: `Low Water Tapes ${at}` }));
  const { json } = await start({
    pages: [...many, LOW_WATER, trackPage({ name: "Low Water II" })],
  });
  const albums = await json("-a", "low", "water");
  expect(albums).toHaveLength(18);
  expect(albums[0]).toEqual({
    index: 1,
    type: "album",
    name: "Low Water",
    artist: "Quiet Engine",
    label: "nightshift",
    url: LOW_WATER["@id"],
    similarity: 1,
  });
  expect(await json("-a", "-p", "2", "low water")).toHaveLength(3);
  expect(await json("-t", "low water")).toMatchObject([{ name: "Low Water II" }]);
  expect(await json("-l", "night")).toMatchObject([{ type: "label", url: SELLER }]);
  expect(await json("nothing & more")).toEqual([]);
});

test("-o opens a result", async () => {
  const { box } = await start();
  for (const name of ["xdg-open", "open"])
    box.write(`bin/${name}`, '#!/bin/sh\necho "$1" > opened', 0o755);
  const env = { PATH: `${box.path("bin")}:${process.env.PATH}` };
  await box.talk(["bandcamp", "-o", "1", "low water"], { env });
  expect(box.read("opened").toString()).toBe(`${LOW_WATER["@id"]}\n`);
});

test.each([
  [[], "give a Bandcamp URL"],
  [["gone.html"], "cannot read gone.html: no such file"],
  [["config.yaml"], "config.yaml holds no Bandcamp album or track"],
  [[`${SELLER}/album/gone`], "there is no page at"],
  [[`${SELLER}/music`], "is not the page of a Bandcamp album or track"],
  [[`${SELLER}/album/guarded`], "admits only browsers"],
  [["-p", "0", "x"], '--page is "0"'],
  [["-o", "9", "low water"], "there is no result 9"],
])("beet bandcamp %j is refused", async (args, message) => {
  const bodies = { music: "<html></html>", guarded: "<title>Client Challenge</title>" };
  const override = (path) =>
    bodies[path.split("/").at(-1)] && { body: bodies[path.split("/").at(-1)] };
  const { box } = await start({ override });
  const { status, stdout, stderr } = await box.talk(["bandcamp", ...args]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toContain(message);
});

test("a search that gives nonsense is an error, not an empty list", async () => {
  const { box } = await start({ override: () => ({ body: { error: true } }) });
  expect((await box.talk(["bandcamp", "x"])).stderr).toContain("its reply makes no sense");
});

test("a bad pattern in the config is named", async () => {
  const { box } = await start({ options: 'genre: {always_include: ["(core"]}' });
  expect((await box.talk(["bandcamp", "x"])).stderr).toContain("bandcamp.genre.always_include");
});
