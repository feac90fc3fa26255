import fs from "node:fs";
import { Sandbox, withAlbum } from "../support/sandbox.js";

const ALBUM = "Quiet Engine/Low Water";
const [EBB, FLOW, SLACK] = ["01 Ebb", "02 Flow", "03 Slack"].map((it) => `${ALBUM}/${it}.mp3`);

/** Runs `work` in a plugin's command, as one operation, and gives its result. */
function withService(box, work, plugins = "") {
  box.plugin(
    "client.mjs",
    `export default { name: "client", setup(host) { host.command({ name: "client", describe: "",
      async run() {
        const lists = await host.borrow("playlists", "playlist");
        const result = await host.changes.operation(() => (${work})(lists, host));
        host.ui.print(JSON.stringify(result ?? null));
      } }); } };`,
  );
  box.write("client.yaml", `pluginpath: [plugins]\nplugins: [client${plugins}]\n`);
  return JSON.parse(box.beet("-c", "client.yaml", "client").join(""));
}

const ids = ({ entries }) => entries.map((it) => it.itemId ?? it.location ?? it.title);
const enable = (box, options = "") =>
  box.write("config.yaml", `directory: music\nplugins: [playlist]\nplaylist: {${options}}\n`);

test("the service keeps lists in their folder, whatever they are called, and undo takes it back", () => {
  const box = withAlbum();
  const theirs = `# mine\r\n#EXTINF:3,Old - Gone\r\ngone.mp3\r\n# keep\r\n${EBB}\r\n${FLOW}\r\n`;
  box.write("playlists/Road.M3U", theirs);
  const before = box.state("playlists");

  const { all, faults, road } = withService(box, async (lists) => {
    const [road] = await lists.all();
    const [gone, , flow] = road.entries;
    await lists.update(road.id, { name: "Trip", entries: [flow, gone, { itemId: 3 }] });
    const entries = [{ itemId: 2 }, { title: "x\n/etc/passwd" }, { location: "http://a/b\nc" }];
    const values = { comment: "a\nb", owner: "ann", entries };
    await Promise.all(
      ["../up\nx", "trip", "trip"].map((name) => lists.create({ name, ...values })),
    );
    await lists.remove((await lists.create({ name: "brief" })).id);
    const attempts = [
      lists.create({ name: " \n" }),
      lists.create({ name: "a", entries: [{ itemId: 99 }] }),
      lists.remove("../x"),
    ];
    const faults = (await Promise.allSettled(attempts)).map((it) => it.reason.message);
    return { all: await lists.all(), faults, road };
  });

  expect(box.tree("playlists")).toEqual([
    "Trip.M3U",
    "_._up x.m3u",
    "trip (2).m3u",
    "trip (3).m3u",
  ]);
  expect(new Set(all.map(({ id }) => id)).size).toBe(4);
  expect(all[0]).toMatchObject({ name: "../up x", comment: "a\nb", owner: "ann", isPublic: false });
  expect(ids(all[0])).toEqual([2, "x\n/etc/passwd", "http://a/b%0Ac"]);
  const trip = all.find(({ id }) => id === road.id);
  expect(trip).toMatchObject({ name: "Trip", isPublic: true, created: road.created });
  expect(ids(trip)).toEqual([2, "~/music/gone.mp3", 3]);
  expect(trip.entries[1]).toMatchObject({ artist: "Old", title: "Gone", length: 3 });
  expect(box.read("playlists/Trip.M3U").toString()).toContain(
    `# mine\r\n# keep\r\n${FLOW}\r\n#EXTINF:3,Old - Gone\r\ngone.mp3\r\n`,
  );
  expect(faults).toEqual([
    "a playlist needs a name",
    "entry 1 is track 99, which is not in the library",
    'there is no playlist with the id "../x"',
  ]);
  box.beet("undo", "-y");
  expect(box.state("playlists")).toEqual(before);
});

test("a Cyrillic list finds files whose names are in UTF-8, or in its own code page", () => {
  const box = withAlbum();
  enable(box);
  const names = ["Тихая вода.mp3", "Песня о море/Последний поезд.mp3"];
  const old = (text) =>
    Buffer.from(
      [...text].map((it) => it.charCodeAt(0)).map((code) => (code > 127 ? code - 848 : code)),
    );
  box.sql("UPDATE items SET path = ? WHERE id = 1", Buffer.from(box.path("music", names[0])));
  box.sql("UPDATE items SET path = ? WHERE id = 3", old(box.path("music", names[1])));
  box.write("playlists/old.m3u", old(names.join("\r\n")));
  expect(box.beet("ls", "-f", "$title", "playlist:old")).toEqual(["Ebb", "Slack"]);
});

test("queries read files as people save them, and a server's clients get the folder's public ones", () => {
  const box = withAlbum();
  enable(box);
  const café = box.path("music", ALBUM, "Café’s.mp3");
  box.sql("UPDATE items SET path = ? WHERE id = 1", Buffer.from(café));
  const text = `\r\n${ALBUM}/Café’s.mp3\r\n\r\n`;
  box.write("playlists/wide.M3U8", Buffer.from(`\ufeff${text}`, "utf16le"));
  box.write("playlists/old.m3u", Buffer.from(text.replace("’", "\x92"), "latin1"));
  box.write("playlists/mac.m3u", `\ufeff${text.normalize("NFD").replaceAll("/", "\\")}`);
  box.write("playlists/loud.m3u", text.toUpperCase());
  box.write("playlists/vlc.m3u", encodeURI(text.trim()));
  box.write("playlists/own.m3u", `#CHARD-LIST:{"isPublic":false}${text}`);
  box.write("here.m3u", `file://${encodeURI(box.path("music", FLOW))}`);

  const { local, remote } = withService(
    box,
    async (_, host) => {
      const here = `${process.cwd()}/here.m3u`;
      const names = [
        "wide",
        "OLD",
        "mac.m3u",
        "loud",
        "vlc",
        "own",
        "here",
        "../here",
        here,
        "none",
      ];
      const readers = await host.readers(30);
      const ask = (library) =>
        Promise.all(names.map((name) => library.ids("item", [`playlist:${name}`])));
      return { local: await ask(host.library), remote: await ask(readers) };
    },
    ", playlist",
  );
  expect(local).toEqual([[1], [1], [1], [1], [1], [1], [2], [2], [2], []]);
  expect(remote).toEqual([[1], [1], [1], [1], [1], [], [], [], [], []]);
});

test("with auto, files follow moves and removals in their own manner, and one undo restores them", () => {
  const box = withAlbum();
  enable(box, "auto: yes, playlist_dir: lists");
  const url = (name) => `file://${encodeURI(box.path("music", name))}`;
  const lines = (ebb, flow) =>
    ["# mine", ebb, box.path("music", flow), url(ebb), flow.replaceAll("/", "\\"), ""].join("\r\n");
  const slack = `#EXTINF:1,Slack\r\n${SLACK}\r\n`;
  box.write("elsewhere/a.m3u", lines(EBB, FLOW) + slack);
  // Another file, whose name differs from a track's only in case.
  box.write(`music/${SLACK.replace("Slack", "SLACK")}`, "");
  box.write("lists/other.m3u", SLACK.replace("Slack", "SLACK"));
  fs.symlinkSync("../elsewhere/a.m3u", box.path("lists/a.m3u"));
  const read = () => box.read("lists/a.m3u").toString();
  const before = box.state("lists", "elsewhere");

  const swap = (_, { library, changes }) =>
    changes.apply([
      {
        label: "swap",
        steps: [1, 2].flatMap((id) => {
          const [item, to] = [library.item(id), library.item(3 - id).path];
          return [
            { kind: "set", model: item, values: { path: to } },
            { kind: "move", from: item.path, to, item },
          ];
        }),
      },
    ]);
  withService(box, swap, ", playlist");
  expect(read()).toBe(lines(FLOW, EBB) + slack);
  box.beet("undo", "-y");
  expect(box.state("lists", "elsewhere")).toEqual(before);

  box.beet("rm", "-f", "title:Slack");
  expect(box.read("lists/other.m3u").toString()).toContain("SLACK");
  expect(read()).toBe(lines(EBB, FLOW));

  box.beet("modify", "-y", "title:Ebb", "title=Neap");
  box.write("lists/later.m3u", `${ALBUM}/01 Neap.mp3\n`);
  box.beet("undo", "-y");
  expect(read()).toBe(lines(EBB, FLOW));
  expect(box.read("lists/later.m3u").toString()).toBe(`${EBB}\n`);
});

test("the service's lists follow their tracks without auto, and without the plugin", () => {
  const box = withAlbum();
  box.write("playlists/theirs.m3u", `${EBB}\n`);
  withService(box, (lists) =>
    lists.create({ name: "A/B", entries: [1, 2, 3].map((itemId) => ({ itemId })) }),
  );
  box.beet("modify", "-y", "title:Flow", "title=Flood");
  box.sql("UPDATE items SET added = 1, path = ? WHERE id = 3", Buffer.from("another.mp3"));
  enable(box);
  expect(box.beet("ls", "-f", "$title", "playlist:A/B")).toEqual(["Ebb", "Flood"]);

  box.beet("modify", "-y", "title:Ebb", "title=Neap");
  const paths = box
    .read("playlists/A_B.m3u")
    .toString()
    .match(/^[^#\n].*/gm);
  expect(paths).toEqual([`${ALBUM}/01 Neap.mp3`, `${ALBUM}/02 Flood.mp3`, SLACK]);
  expect(box.read("playlists/theirs.m3u").toString()).toBe(`${EBB}\n`);
});

test("a list that has changed since an import follows its tracks back out of the library", () => {
  const box = new Sandbox();
  enable(box, "auto: yes, relative_to: playlist");
  box.album("inbox/Low Water", ["Ebb"]);
  const line = "../inbox/Low Water/1.mp3\n";
  box.write("playlists/a.m3u", line);
  box.beet("import", "-A", "-m", "inbox");
  expect(box.read("playlists/a.m3u").toString()).toBe(`../music/${EBB}\n`);
  fs.appendFileSync(box.path("playlists/a.m3u"), "# later\n");
  expect(box.refused("undo", "-y", "--partial")).toContain("a.m3u has changed since");
  expect(box.read("playlists/a.m3u").toString()).toBe(`${line}# later\n`);
});

test("an entry passes to the copy that replaces its track", () => {
  const box = withAlbum();
  box.configure(
    "plugins: playlist\nplaylist: { auto: yes, playlist_dir: lists }\nimport: { duplicate_action: remove }",
  );
  box.write("lists/a.m3u", `${EBB}\n${SLACK}\n`);
  box.album("better/Low Water", ["Ebb", "Flow"], {}, "flac");
  expect(box.run(["import", "-A", "better"]).stderr).toContain("Playlist a loses 1 removed track.");
  expect(box.read("lists/a.m3u").toString()).toBe(`${ALBUM}/01 Ebb.flac\n`);
});
