import fs from "node:fs";
import { reason, UserError } from "../errors.ts";
import { encodeName } from "../fields/bytes.ts";
import { formatTime } from "../fields/time.ts";
import { osPath } from "../system/files.ts";
import { count } from "../system/log.ts";
import type { Progress } from "../ui/progress.ts";

/** The counts of an import, for its progress bar and its last line, and its log file. */
export class Tally {
  albums = 0;
  imported = 0;
  skipped = 0;
  /** Files that could not be read. They do not make the command fail. */
  unreadable = 0;
  failed = 0;
  /** Albums and singletons that were put aside for `--review`. */
  waiting = 0;
  private found = 0;
  private passed = 0;

  constructor(
    private readonly progress: Progress,
    private readonly logFile: string | undefined,
  ) {
    this.log("import started", [formatTime(Date.now() / 1000, "%c")]);
  }

  /** Counts files that were found, or with a negative number, that turned out to be no music. */
  find(files: number): void {
    this.found += files;
    this.progress.update(this.passed, this.found);
  }

  add(outcome: "imported" | "skipped" | "unreadable" | "failed", files: number): void {
    this[outcome] += files;
    this.passed += files;
    this.progress.update(this.passed, this.found);
  }

  /** Appends a line to `import.log`, in the form that beets writes and reads. */
  log(status: string, paths: readonly string[]): void {
    if (this.logFile === undefined) return;
    try {
      fs.appendFileSync(osPath(this.logFile), encodeName(`${status} ${paths.join("; ")}\n`));
    } catch (error) {
      throw new UserError(`cannot write the import log ${this.logFile}: ${reason(error)}`);
    }
  }

  summary(): string {
    const albums = this.albums > 0 ? ` in ${count(this.albums, "album")}` : "";
    const review =
      this.waiting > 0 ? `\n\`beet import --review\` goes through what was skipped.` : "";
    return `Imported ${count(this.imported, "track")}${albums}, skipped ${this.skipped}, failed ${this.unreadable + this.failed}.${review}`;
  }
}
