import fs from "node:fs";
import { decodeName } from "../fields/bytes.ts";

/** The command line. Node garbles arguments that are not UTF-8; Linux still has their bytes. */
export function commandLine(): string[] {
  const words = process.argv.slice(2);
  if (process.platform !== "linux" || !words.some((word) => word.includes("\ufffd"))) return words;
  return decodeName(fs.readFileSync("/proc/self/cmdline"))
    .split("\0")
    .slice(-words.length - 1, -1);
}
