// Loaded with --require. At the STEP-th thing that the program does to the disk, it kills the
// process, or with FAULT set, makes that one thing fail with this error code.
const fs = require("node:fs");
const { Statement } = require("better-sqlite3/build/Release/better_sqlite3.node");

let left = Number(process.env.STEP);
function step(syscall) {
  if (--left !== 0) return;
  if (!process.env.FAULT) process.kill(process.pid, "SIGKILL");
  process.stderr.write("sabotaged\n");
  throw Object.assign(new Error("sabotaged"), { code: process.env.FAULT, syscall });
}

function wrap(owner, name, applies = () => true) {
  const original = owner[name];
  owner[name] = function (...args) {
    if (applies.apply(this, args)) step(name.replace("Sync", ""));
    return original.apply(this, args);
  };
}

for (const name of [
  "rename",
  "link",
  "symlink",
  "unlink",
  "copyFile",
  "mkdir",
  "rmdir",
  "chmod",
  "utimes",
]) {
  wrap(fs, `${name}Sync`);
}
wrap(fs, "unlink");
wrap(fs, "writeSync", (descriptor) => descriptor > 2);
wrap(Statement.prototype, "run", function () {
  return this.source === "COMMIT";
});
