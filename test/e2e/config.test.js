import fs from "node:fs";
import { configFolders } from "../../src/system/places.ts";
import { Sandbox, withAlbum } from "../support/sandbox.js";

test("with no config at all, music goes to ~/Music and the library to ~/.config/beets", () => {
  const box = new Sandbox();
  Object.assign(box.env, { BEETSDIR: "", XDG_CONFIG_HOME: "" });
  box.album("Downloads/Low Water", ["Ebb"], { year: 1994 });
  box.beet("import", "-A", "--set", "context=party", "~/Downloads");
  expect(box.beet("list", "-p", "context:party", "year:1990..1999")).toEqual([
    "~/Music/Quiet Engine/Low Water/01 Ebb.mp3",
  ]);
  expect(box.exists(".config/beets/library.db")).toBe(true);
});

test("the config's places on each system", () => {
  expect(configFolders({ XDG_CONFIG_HOME: "/x" }, "linux", "/h").slice(0, 2)).toEqual([
    "/x/beets",
    "/h/.config/beets",
  ]);
  expect(configFolders({}, "darwin", "/h").slice(0, 2)).toEqual([
    "/h/.config/beets",
    "/h/Library/Application Support/beets",
  ]);
  expect(configFolders({ APPDATA: "C:\\Data" }, "win32", "C:\\Me")[0]).toBe("C:\\Data\\beets");
});

test("includes lie over the config, -c over those, and flags over all", () => {
  const box = withAlbum("format_item: main\nformat_album: main\ninclude: [more.yaml, absent.yaml]");
  box.write("more.yaml", "format_item: included\ninclude: config.yaml");
  box.write("over.yaml", "format_item: overlay");
  expect(box.run(["ls", "Ebb"])).toMatchObject({
    lines: ["included"],
    stderr: expect.stringContaining(
      "config.yaml:5: the included file ~/absent.yaml does not exist",
    ),
  });
  expect(box.beet("-c", "over.yaml", "ls", "Ebb")).toEqual(["overlay"]);
  expect(box.beet("-c", "over.yaml", "--format-item=flag", "ls", "Ebb")).toEqual(["flag"]);
  expect(box.beet("--format-album", "$year", "ls", "-a")).toEqual(["1994"]);
  expect(box.beet("-d", "/elsewhere", "ls", "-ap")).toEqual(["/elsewhere/Quiet Engine/Low Water"]);
  expect(box.beet("-l", "other.db", "ls")).toEqual([]);
  expect(box.exists("other.db")).toBe(false);
  expect(box.beet("-c", "over.yaml", "config", "-p")).toEqual([
    "~/config.yaml",
    "~/more.yaml",
    "~/over.yaml",
  ]);
});

test.each([
  [
    "import:\n  copy: yes\n  duplicate_action: kepp",
    'config.yaml:5: import.duplicate_action is "kepp"; expected skip, keep, remove, merge or ask',
  ],
  ["import:\n  move: maybe", 'config.yaml:4: import.move is "maybe"; expected yes or no'],
  ["import: yes", 'config.yaml:3: import is "yes"; expected indented options'],
  ["timeout: soon", 'config.yaml:3: timeout is "soon"; expected a number'],
  ["format_item: [$title]", "config.yaml:3: format_item is a list; expected text"],
  ["replace:\n  a: b\n  '(': _", 'config.yaml:5: replace.(: "(" is no valid regular expression'],
  ["sort_item: year", 'config.yaml:3: sort_item: "year" is no sort key'],
  ["import:\n\tmove: yes", "config.yaml:4: invalid YAML: Tabs are not allowed"],
  [
    "a: &a [1,1,1,1,1,1,1,1,1,1]\n" +
      [..."bcdefgh"]
        .map((it, at) => `${it}: &${it} [${Array(10).fill(`*${"abcdefg"[at]}`)}]`)
        .join("\n"),
    "past the limit of 100000 values",
  ],
])("a wrong value is pointed at: %j", (config, message) => {
  const box = new Sandbox(config);
  expect(box.refused("ls")).toContain(message);
  expect(box.beet("config", "-p")).toEqual(["~/config.yaml"]);
});

test.each([
  ["a byte-order mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16 without a mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ["Windows-1252", (text) => Buffer.from(text.replace("€", "\x80"), "latin1")],
  ["its code fence", (text) => Buffer.from(`\`\`\`yaml\n${text}\`\`\`\n`)],
])("a config saved with %s reads the same", (_, save) => {
  const box = withAlbum();
  box.write(
    "config.yaml",
    save("directory: music\nimport:\nformat_item: %upper{$title} é€\nid3v23: YES\n"),
  );
  expect(box.beet("ls", "Ebb")).toEqual(["EBB é€"]);
});

test("no-break spaces lay out a config as others do, and are kept in its text", () => {
  const box = withAlbum();
  const config = `directory:_music
plugins:
__-_the
paths:
 _default:_"%the{The $album}/$title_a:_b"
replace:
__"_":_+
`;
  box.write("config.yaml", config.replaceAll("_", "\xa0"));
  box.beet("move");
  expect(box.tree()[0]).toBe("Low Water, The/Ebb+a:+b.mp3");
});

test("options are found in any letter case, and names of the user's choosing keep theirs", () => {
  const box = withAlbum();
  box.plugin(
    "Mine.mjs",
    `export default { name: "Mine", setup(host) {
      const { pin, word } = host.config((s) => s.section({ pin: s.secret(), word: s.text() }));
      host.templateFunction("mine", () => word + pin.length);
    } }`,
  );
  box.write("more.yaml", "MINE: { Word: upper }\nImport: { Copy: no }");
  box.write(
    "config.yaml",
    `Directory: music
Include: more.yaml
PluginPath: plugins
Plugins: Mine
Mine: { word: lower, PIN: hush }
import: { MOVE: yes }
Paths: { Default: "%mine{}/$title" }
Replace: { E: X, e: y }`,
  );
  box.beet("move");
  expect(box.tree()).toEqual(["uppyr4/Flow.mp3", "uppyr4/Slack.mp3", "uppyr4/Xbb.mp3"]);
  const shown = box.beet("config");
  expect(shown).toEqual(
    expect.arrayContaining(["    copy: no", "    move: yes", "    PIN: REDACTED"]),
  );
  expect(box.beet("doctor").join()).not.toContain("options that");
});

test("config hides secrets, also those of plugins that are off", () => {
  const box = new Sandbox(
    "discogs:\n  user_token: hush1\nacoustid:\n  apikey: hush2\nproxy: http://me:hush3@127.0.0.1/?api_key=hush4\nmine:\n  pin: hush5\n  colour: red\nsubsonic: { users: { ann: hush6 }, api_keys: { ann: [hush7] } }\nplugins: mine\npluginpath: plugins",
  );
  box.plugin(
    "mine.mjs",
    "export default { name: 'mine', setup: (host) => host.config((s) => s.section({ pin: s.secret() })) }",
  );
  const shown = box.beet("config").join("\n");
  expect(shown).not.toContain("hush");
  expect(shown).toContain("colour: red");
  expect(shown).not.toContain("va_name");
  expect(box.beet("config", "-d")).toEqual(
    expect.arrayContaining([
      "va_name: Various Artists",
      "    user_token: REDACTED",
      "    keys: artist title",
    ]),
  );
  expect(box.beet("config", "-c").join().match(/hush/g)).toHaveLength(7);
});

test("what config -d prints is a config that changes nothing", () => {
  const box = withAlbum();
  const dumped = box.beet("config", "-d");
  box.write("config.yaml", dumped.join("\n"));
  expect(box.beet("config", "-d")).toEqual(dumped);
  expect(box.run(["move"]).stderr).toContain("No changes to make");
});

test("config -e makes a private file and opens the editor on it", () => {
  const box = new Sandbox();
  fs.rmSync(box.path("config.yaml"));
  box.run(["config", "-e"], { env: { EDITOR: `sh -c 'echo "va_name: Many" >> "$0"'` } });
  expect(box.beet("config")).toEqual(["va_name: Many"]);
  expect(fs.statSync(box.path("config.yaml")).mode & 0o777).toBe(0o600);
});

test("help, aliases, and suggestions", () => {
  const box = new Sandbox("plugins: [edit, types]");
  expect(box.beet().join("\n")).toMatch(
    /import +add music[^]*edit +change fields in your text editor[^]*--format-album/,
  );
  expect(box.beet("help", "ls")).toEqual(box.beet("list", "-h"));
  expect(box.beet("help", "imp").join("\n")).toMatch(/-A, --noautotag/);
  expect(box.refused("lsit")).toBe('error: there is no command "lsit"; did you mean "list"?\n');
  expect(box.beet("version").at(-1)).toBe("plugins: edit, types");
  expect(box.beet("-P", "edit", "version").at(-1)).toBe("plugins: types");
  expect(box.beet("--plugins=", "version").at(-1)).toBe("no plugins loaded");
  expect(box.run(["-p", "tpyes,edit", "version"])).toMatchObject({
    status: 0,
    stderr: 'warning: plugin tpyes: there is no such plugin; did you mean "types"?\n',
  });
});
