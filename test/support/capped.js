// Runs the program with only so much memory and processor time.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { PROGRAM } from "./sandbox.js";

const CAPPED = [`--data=${400 * 2 ** 20}`, "--cpu=10", "--core=0", process.execPath, PROGRAM];

const result = (box, { status, stdout, stderr }) => ({
  status,
  stdout: String(stdout),
  stderr: String(stderr).replaceAll(`${box.root}/`, ""),
});

export const capped = (box, ...args) =>
  result(box, spawnSync("prlimit", [...CAPPED, ...args], { cwd: box.root, env: box.env }));

/** While this process goes on, so that a server in it can answer. */
export async function cappedTalk(box, ...args) {
  const child = spawn("prlimit", [...CAPPED, ...args], { cwd: box.root, env: box.env });
  child.stdin.end();
  const all = async (stream) => Buffer.concat(await stream.toArray());
  const [stdout, stderr, [status]] = await Promise.all([
    all(child.stdout),
    all(child.stderr),
    once(child, "close"),
  ]);
  return result(box, { status, stdout, stderr });
}
