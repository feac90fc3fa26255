import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { PACKAGES } from "./programs.js";

function canMount() {
  const folder = fs.mkdtempSync(`${os.tmpdir()}/chard-mount-`);
  const isMounted = spawnSync("mount", ["-t", "tmpfs", "tmpfs", folder]).status === 0;
  if (isMounted) spawnSync("umount", [folder]);
  fs.rmdirSync(folder);
  return isMounted;
}

const ABILITIES = {
  ...PACKAGES,
  mount: canMount,
  network: () => spawnSync("unshare", ["-rn", "true"]).status === 0,
  fuse: () => fs.existsSync("/dev/fuse"),
};

/** `test`, for one that needs Debian packages or the right to mount or to make a network. Under CI=true a skip fails. */
export function needs(...names) {
  const missing = names.filter((name) => !ABILITIES[name]());
  const declare = (title, body) => {
    if (missing.length === 0) return test(title, body);
    const named = `${title} [needs ${missing.join(", ")}]`;
    if (process.env.CI === "true") return test(named, () => Promise.reject(new Error(named)));
    process.stderr.write(`skipped: ${named}\n`);
    return test.skip(named, body);
  };
  declare.each = (cases) => (title, body) =>
    cases
      .map((it) => (Array.isArray(it) ? it : [it]))
      .forEach((row) => declare(title.replace("%s", row[0]), () => body(...row)));
  return declare;
}
