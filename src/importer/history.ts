import fs from "node:fs";
import type { Note } from "../changes/plan.ts";
import { reason } from "../errors.ts";
import type { Notes } from "../library/notes.ts";
import { exists } from "../system/files.ts";
import type { Origin } from "./origin.ts";
import { importedPaths } from "./pickle.ts";
import type { ImporterParts, Task } from "./session.ts";

const IMPORTED = "imported";
const PROGRESS = "import progress";

/** What earlier imports have dealt with: for `--incremental`, and for resuming. */
export class History {
  private readonly notes: Notes;
  private readonly fromBeets = new Set<string>();
  /** Notes that go with no change. They are stored with the next batch. */
  private readonly loose: Note[] = [];

  constructor(
    private readonly parts: ImporterParts,
    /** A review goes through just what earlier imports have passed over. */
    private readonly isReview: boolean,
  ) {
    this.notes = parts.writer.ledger.notes;
    const { statefile } = parts.library.settings;
    try {
      if (parts.options.incremental && exists(statefile))
        this.fromBeets = importedPaths(fs.readFileSync(statefile));
    } catch (error) {
      parts.terminal.warn(
        `cannot read beets' record of imported folders, ${statefile}: ${reason(error)}`,
      );
    }
  }

  /** Settles whether an interrupted import of this origin goes on, or starts over. */
  async offerToResume(origin: Origin): Promise<void> {
    const { options, terminal } = this.parts;
    if (
      this.isReview ||
      !origin.path ||
      options.resume === "no" ||
      this.notes.keys(PROGRESS, origin.path).length === 0
    )
      return;
    const question = `The last import of ${origin.path} did not finish. Resume it?`;
    const asks = options.resume === "ask" && !options.quiet && !options.pretend;
    origin.isResuming =
      !asks || (await terminal.choose(question, { y: "yes", n: "no" }, "y")) !== "n";
    if (origin.isResuming) terminal.info(`Resuming the import of ${origin.path}`);
  }

  has(origin: Origin, file: string): boolean {
    if (this.isReview) return false;
    const key = origin.show(file);
    if (origin.isResuming && this.notes.get(PROGRESS, key) === origin.path) return true;
    return (
      this.parts.options.incremental &&
      (this.fromBeets.has(key) || this.notes.get(IMPORTED, key) !== null)
    );
  }

  /** The notes that say that a task has been dealt with. */
  notesFor({ origin, paths }: Task, wasSkipped: boolean): Note[] {
    const { incremental, incremental_skip_later, resume } = this.parts.options;
    const value = origin.path;
    if (value === undefined) return [];
    const isRemembered = incremental && !(wasSkipped && incremental_skip_later);
    return paths
      .map((file) => origin.show(file))
      .flatMap((key) => [
        ...(isRemembered ? [{ topic: IMPORTED, key, value: "" }] : []),
        ...(resume === "no" ? [] : [{ topic: PROGRESS, key, value, isPassing: true }]),
      ]);
  }

  keep(notes: readonly Note[]): void {
    this.loose.push(...notes);
  }

  /** Stores the loose notes, and forgets the progress of origins that are through. */
  async save(finished: readonly Origin[]): Promise<void> {
    const { writer, options } = this.parts;
    if (options.pretend) return;
    await writer.note(this.loose.splice(0));
    const keys = finished.flatMap(({ path }) => (path ? this.notes.keys(PROGRESS, path) : []));
    await writer.note(keys.map((key) => ({ topic: PROGRESS, key, value: null })));
  }
}
