// Runs one listing, and saves what V8 compiled for it. Saving every function instead would make
// the file so large that loading it costs as much as it spares.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const { Script } = require("node:vm");

const filename = path.resolve("dist/chard.js");
const script = new Script(fs.readFileSync(filename, "latin1"), { filename });
process.on("exit", () => fs.writeFileSync("dist/chard.cache", script.createCachedData()));
script.runInThisContext()(createRequire(filename), filename);
