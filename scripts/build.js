// Bundles src/ and plugins/ into dist/. With --types, also writes the public type declarations.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { yamlModule } from "./yaml-module.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const { dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));
const packages = Object.keys(dependencies);
const plugins = fs.readdirSync("plugins").filter((name) => !name.startsWith("."));

// What every run loads is bundled, which spares Node a search through node_modules.
const BUNDLED = ["better-sqlite3", "chalk", "cosmiconfig", "yaml"];
// Bundled packages name these, on paths that chard never takes.
const UNUSED = ["bindings", "import-fresh", "js-yaml", "parse-json", "typescript"];

const shared = {
  bundle: true,
  platform: "node",
  target: "node20",
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 500,
  logLevel: "warning",
  plugins: [
    {
      name: "yaml",
      setup(bundler) {
        bundler.onLoad({ filter: /\.yaml$/ }, ({ path }) => ({
          contents: yamlModule(fs.readFileSync(path, "utf8")),
        }));
      },
    },
  ],
};

// The program is CommonJS because Node starts that faster, and runs a lazy import only when needed.
const commonJs = {
  ...shared,
  format: "cjs",
  define: { "import.meta.url": "ownUrl" },
  banner: { js: '"use strict";const ownUrl=require("node:url").pathToFileURL(__filename).href;' },
};

fs.rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...commonJs,
    entryPoints: ["src/main.ts"],
    outfile: "dist/main.js",
    external: [...packages.filter((name) => !BUNDLED.includes(name)), ...UNUSED],
    // yaml's ES build can be trimmed to what is used; its CommonJS build cannot.
    alias: { yaml: "./node_modules/yaml/browser/index.js" },
  }),
  build({
    ...commonJs,
    entryPoints: plugins.map((name) => ({ in: `plugins/${name}/index.ts`, out: name })),
    outdir: "dist/plugins",
    external: packages,
  }),
  build({
    ...shared,
    entryPoints: ["src/index.ts"],
    outfile: "dist/index.mjs",
    format: "esm",
    external: packages,
  }),
]);
fs.writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
fs.chmodSync("dist/main.js", 0o755);

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--noCheck"], { stdio: "inherit" });
}
