import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { splitWords } from "../query/words.ts";
import { findProgram, startProgram } from "./programs.ts";
import { readTextFile } from "./text-file.ts";

/** The command that edits a text file and returns when the user is done. */
export function editorCommand(configured?: string): string[] {
  const chosen = configured || process.env.VISUAL || process.env.EDITOR;
  if (chosen) return findProgram(chosen) ? [chosen] : splitWords(chosen);
  if (process.platform === "win32") return ["notepad"];
  if (process.platform === "darwin") return ["open", "-t", "-n", "-W"];
  return [["editor", "nano", "vi"].find(findProgram) ?? "xdg-open"];
}

export async function editFile(file: string, configured?: string): Promise<void> {
  const editor = await startProgram([...editorCommand(configured), file], "inherit");
  await editor.done;
}

export async function editText(
  text: string,
  extension: string,
  configured?: string,
): Promise<string> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "chard-edit-"));
  try {
    const file = path.join(folder, `edit${extension}`);
    fs.writeFileSync(file, text);
    await editFile(file, configured);
    return readTextFile(file).text;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
