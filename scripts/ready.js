// Installs and builds whatever is missing or stale. Prints to stderr only, and needs no packages.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const SOURCES = ["src", "plugins", "scripts", "config.default.yaml", "package.json"];

function lastChange(file) {
  const stat = fs.statSync(file, { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return stat?.mtimeMs ?? 0;
  const inside = fs.readdirSync(file).map((name) => lastChange(path.join(file, name)));
  return Math.max(stat.mtimeMs, ...inside);
}

function run(args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { packages } = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
  const names = Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies });
  const isCurrent = (folder) =>
    fs.existsSync(`${folder}/package.json`) &&
    JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8")).version ===
      packages[folder].version;
  return (
    names.every((name) => isCurrent(`node_modules/${name}`)) &&
    fs.existsSync("node_modules/better-sqlite3/build/Release/better_sqlite3.node")
  );
}

if (!isInstalled()) {
  console.error("Installing packages. Where SQLite has to be compiled, this takes a few minutes.");
  run([process.env.npm_execpath, "ci", "--include=dev", "--no-audit", "--no-fund"]);
}
if (lastChange("dist/main.js") < Math.max(...SOURCES.map(lastChange))) run(["scripts/build.js"]);
