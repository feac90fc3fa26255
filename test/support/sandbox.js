import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import Database from "better-sqlite3";
import { listFolder, lstat, osPath } from "../../src/system/files.ts";
import { fixture, setTags } from "./audio.js";

export const PROGRAM = path.join(import.meta.dirname, "../../dist/main.js");

const open = [];
afterEach(() => open.splice(0).forEach((box) => box.remove()));

/** A scratch home with its own config and library, in which the built program is run. */
export class Sandbox {
  mounts = [];

  constructor(config = "") {
    this.root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "chard-test-")));
    const { NODE_EXTRA_CA_CERTS: _slow, VISUAL: _editor, ...inherited } = process.env;
    this.env = {
      ...inherited,
      BEETSDIR: this.root,
      HOME: this.root,
      XDG_CACHE_HOME: this.path(".cache"),
      TZ: "UTC",
      LC_ALL: "C.UTF-8",
    };
    this.configure(config);
    open.push(this);
  }

  configure(config) {
    this.write("config.yaml", `directory: music\nplugins: []\n${config}\n`);
  }

  path = (...names) => path.resolve(this.root, ...names);
  read = (name) => fs.readFileSync(osPath(this.path(name)));
  exists = (name) => lstat(this.path(name)) !== undefined;

  write(name, content, mode) {
    const file = this.path(name);
    fs.mkdirSync(osPath(path.dirname(file)), { recursive: true });
    fs.writeFileSync(osPath(file), content, { mode });
    return file;
  }

  /** A tone with these tags, in the format that the name's extension says. */
  track(name, fields = {}) {
    const file = this.write(name, fixture(`tone${path.extname(name).toLowerCase()}`));
    setTags(file, { fields });
    return file;
  }

  album(folder, titles, fields = {}, extension = "mp3") {
    const shared = { artist: "Quiet Engine", album: path.basename(folder), ...fields };
    return titles.map((title, at) =>
      this.track(`${folder}/${at + 1}.${extension}`, { ...shared, title, track: at + 1 }),
    );
  }

  /** Adds a plugin to `pluginpath`. The caller enables it. */
  plugin(file, source) {
    this.write(`plugins/${file}`, source);
  }

  run(args, { input = "", env = {}, node = [], ...more } = {}) {
    const options = {
      cwd: this.root,
      env: { ...this.env, ...env },
      input,
      timeout: 60_000,
      maxBuffer: 2 ** 28,
      ...more,
    };
    const { status, signal, stdout, stderr } = spawnSync(
      process.execPath,
      [...node, PROGRAM, ...args],
      options,
    );
    const out = String(stdout ?? "").replaceAll(this.root, "~");
    return {
      status,
      signal,
      bytes: stdout,
      stdout: out,
      stderr: String(stderr ?? "").replaceAll(this.root, "~"),
      lines: out.split("\n").slice(0, -1),
    };
  }

  /** Runs a command that has to succeed, and gives the lines that it printed. */
  beet(...args) {
    const { status, stderr, lines } = this.run(args);
    if (status !== 0) throw new Error(`beet ${args.join(" ")} ended with ${status}: ${stderr}`);
    return lines;
  }

  /** Runs a command that has to fail, and gives what it said. */
  refused(...args) {
    const { status, stderr } = this.run(args);
    if (status !== 1) throw new Error(`beet ${args.join(" ")} ended with ${status}: ${stderr}`);
    return stderr;
  }

  /** Starts a command without waiting for it. */
  start(args, { env = {}, node = [] } = {}) {
    const child = spawn(process.execPath, [...node, PROGRAM, ...args], {
      cwd: this.root,
      env: { ...this.env, ...env },
    });
    const running = { child, stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (data) => (running.stdout += data));
    child.stderr.setEncoding("utf8").on("data", (data) => (running.stderr += data));
    running.ended = new Promise((resolve) =>
      child.on("close", (status, signal) => resolve(status ?? signal)),
    );
    return running;
  }

  /** Like `run`, while this process goes on, so that its stand-in servers can answer. */
  async talk(args, { input = "", ...options } = {}) {
    const running = this.start(args, options);
    running.child.stdin.on("error", () => undefined).end(input);
    const status = await running.ended;
    const [stdout, stderr] = [running.stdout, running.stderr].map((it) =>
      it.replaceAll(this.root, "~"),
    );
    return { status, stdout, stderr, lines: stdout.split("\n").slice(0, -1) };
  }

  /** Runs Debian's beets with the same config. */
  beets(...args) {
    const output = execFileSync("/usr/bin/beet", args, {
      cwd: this.root,
      env: this.env,
      stdio: "pipe",
    });
    return output.toString().replaceAll(this.root, "~").split("\n").slice(0, -1);
  }

  /** The files below a folder, and its empty folders. chard's own are left out unless `all`. */
  tree(folder = "music", all = false) {
    if (!lstat(this.path(folder))?.isDirectory()) return [];
    const names = listFolder(this.path(folder)).filter((name) => all || !name.startsWith(".chard"));
    return names.sort().flatMap((name) => {
      if (!lstat(this.path(folder, name)).isDirectory()) return [name];
      const inside = this.tree(`${folder}/${name}`, all);
      return inside.length > 0 ? inside.map((it) => `${name}/${it}`) : [`${name}/`];
    });
  }

  sql(statement, ...values) {
    const db = new Database(this.path("library.db"));
    try {
      const prepared = db.prepare(statement);
      return prepared.reader ? prepared.all(...values) : prepared.run(...values);
    } finally {
      db.close();
    }
  }

  /** All that an undo has to bring back: every row, and every file's bytes and mode. */
  state(...folders) {
    const describe = (name) => {
      if (name.endsWith("/")) return "folder";
      if (lstat(this.path(name)).isSymbolicLink()) return `-> ${fs.readlinkSync(this.path(name))}`;
      return `${createHash("sha1").update(this.read(name)).digest("hex")} ${lstat(this.path(name)).mode.toString(8)}`;
    };
    const names = ["music", "inbox", ...folders].flatMap((folder) =>
      this.tree(folder).map((name) => `${folder}/${name}`),
    );
    const rows = (sql) =>
      this.exists("library.db") ? this.sql(sql).map((row) => JSON.stringify(row)) : [];
    return {
      files: Object.fromEntries(names.map((name) => [name, describe(name)])),
      items: rows("SELECT *, CAST(path AS TEXT) AS path FROM items ORDER BY id"),
      albums: rows("SELECT *, CAST(artpath AS TEXT) AS artpath FROM albums ORDER BY id"),
      flex: ["item", "album"].map((entity) =>
        rows(`SELECT entity_id, key, value FROM ${entity}_attributes ORDER BY 1, 2`),
      ),
    };
  }

  mount(folder, ...command) {
    fs.mkdirSync(this.path(folder), { recursive: true });
    execFileSync(command[0], [...command.slice(1), this.path(folder)], { stdio: "ignore" });
    this.mounts.unshift(this.path(folder));
  }

  remove() {
    for (const folder of this.mounts) spawnSync("umount", ["-l", folder]);
    execFileSync("rm", ["-rf", this.root]);
  }
}

/** A sandbox whose library holds the album "Low Water" of three tracks. */
export function withAlbum(config = "", extension = "mp3") {
  const box = new Sandbox(config);
  box.album("inbox/Low Water", ["Ebb", "Flow", "Slack"], { year: 1994 }, extension);
  box.beet("import", "-A", "inbox");
  return box;
}

export async function until(condition) {
  for (
    const start = Date.now();
    !condition();
    await new Promise((resolve) => setTimeout(resolve, 20))
  ) {
    if (Date.now() - start > 30_000) throw new Error(`waited in vain for ${condition}`);
  }
}
