// The one way to start a program: with a list of arguments, never through a shell.
import type { ChildProcess, StdioOptions } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { errorCode, reason, UserError } from "../errors.ts";

export interface RunningProgram {
  readonly process: ChildProcess;
  /** Resolves on exit 0. Otherwise it rejects with the last thing the program said. */
  readonly done: Promise<void>;
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Where a program is on the PATH, if it is installed. */
export function findProgram(name: string): string | undefined {
  const endings = process.platform === "win32" ? [".exe", ".com", ""] : [""];
  const onPath = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  return (/[\\/]/.test(name) ? ["."] : onPath)
    .flatMap((folder) => endings.map((ending) => path.resolve(folder, name + ending)))
    .find(isExecutable);
}

export async function startProgram(
  [program = "", ...args]: readonly string[],
  stdio: StdioOptions = ["ignore", "pipe", "pipe"],
): Promise<RunningProgram> {
  const { spawn } = await import("node:child_process");
  const child = spawn(program, args, { stdio, windowsHide: true });
  let said = "";
  child.stderr?.on("data", (chunk: Buffer) => (said = (said + chunk.toString()).slice(-2000)));
  const done = new Promise<void>((resolve, reject) => {
    child.on("error", (error) => {
      const cause = errorCode(error) === "ENOENT" ? "it is not installed" : reason(error);
      reject(new UserError(`cannot run ${program}: ${cause}`));
    });
    child.on("close", (code, signal) => {
      const last =
        said.trim().split("\n").at(-1) || `it ended with ${signal ?? `exit code ${code}`}`;
      if (code === 0) resolve();
      else reject(new UserError(`${path.basename(program)} failed: ${last}`));
    });
  });
  // The caller may read the output first, and look at the outcome only then.
  done.catch(() => undefined);
  return { process: child, done };
}

/** What a program prints, up to 64 MiB. */
export async function outputOf(command: readonly string[], signal?: AbortSignal): Promise<string> {
  signal?.throwIfAborted();
  const { process: child, done } = await startProgram(command);
  const stop = (): boolean => child.kill();
  const chunks: Buffer[] = [];
  let size = 0;
  child.stdout?.on("data", (chunk: Buffer) =>
    (size += chunk.length) > 2 ** 26 ? stop() : chunks.push(chunk),
  );
  signal?.addEventListener("abort", stop);
  await done.finally(() => signal?.removeEventListener("abort", stop));
  return Buffer.concat(chunks).toString();
}
