import fs from "node:fs";
import path from "node:path";
import { errorCode, isUserError, reason, UserError } from "../errors.ts";
import { formatTime } from "../fields/time.ts";
import { exists, flush, isFolder, removeFile, stat } from "../system/files.ts";
import type { Logger } from "../system/log.ts";
import { isOlderBeets, type Layout, needsUpgrade, readLayout, upgrade } from "./schema.ts";
import { connect, type Connection, type Statement } from "./sqlite.ts";
import { absolutePath } from "./values.ts";

export interface DatabaseOptions {
  readonly file: string;
  readonly directory: string;
  /** Seconds to wait for another program's transaction. */
  readonly timeout: number;
  readonly log: Logger;
}

type Callback = (value: unknown) => number | string | null;

/** A commit has to outwait the readers, and giving up means taking back finished work. */
const WRITER_PATIENCE_MS = 60_000;

/** The connection to the library file: read-only, until something has to be written. */
export class Database {
  private opened: { db: Connection; layout: Layout; stamp: string } | undefined;
  private readonly statements = new Map<string, Statement>();
  private readonly callbacks = new Map<number, Callback>();
  private nextCallback = 0;
  isWritable = false;

  constructor(readonly options: DatabaseOptions) {}

  get connection(): Connection {
    return (this.opened ?? this.openForReading()).db;
  }

  get layout(): Layout {
    return (this.opened ?? this.openForReading()).layout;
  }

  /** A prepared statement, kept for the next use. */
  statement(sql: string): Statement {
    const known = this.statements.get(sql);
    if (known && !known.busy) return known;
    if (this.statements.size > 200) this.statements.clear();
    const statement = this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  /**
   * For SQL with values in it. A statement that is kept a while is freed only by a full garbage
   * collection, which is rare, since the collector cannot see what SQLite holds for it.
   */
  once(sql: string): Statement {
    return this.connection.prepare(sql);
  }

  /** Runs many reads under one lock on the file, rather than taking it for each. */
  reading<T>(work: () => T): T {
    return this.connection.inTransaction ? work() : this.connection.transaction(work).deferred();
  }

  /** Makes a function callable from SQL, as `chard_call(id, value)`, until it is released. */
  register(callback: Callback): number {
    this.callbacks.set(this.nextCallback, callback);
    return this.nextCallback++;
  }

  release(id: number): void {
    this.callbacks.delete(id);
  }

  /** Notices what other programs have done since the last look. True if they did anything. */
  refresh(): boolean {
    if (!this.opened) return false;
    const { db, stamp } = this.opened;
    if (db.memory) return stat(this.options.file)?.size ? (this.close(), true) : false;
    const now = String(this.statement("PRAGMA data_version").pluck().get());
    if (now !== stamp) this.opened = { db, layout: readLayout(db), stamp: now };
    return now !== stamp;
  }

  /** Reopens the file for writing, first creating or upgrading it. The caller holds the lock. */
  async openForWriting(): Promise<void> {
    const { file, directory, timeout, log } = this.options;
    this.refresh();
    if (this.isWritable && !needsUpgrade(this.layout)) return;
    try {
      this.close();
      const db = connect(file, {
        timeout: Math.max(WRITER_PATIENCE_MS, Math.round(timeout * 1000)),
      });
      const { layout } = this.adopt(db);
      db.pragma("synchronous = FULL");

      if (needsUpgrade(layout)) {
        const backup = isOlderBeets(layout) ? await backUp(db, file) : undefined;
        upgrade(db, directory);
        this.adopt(db);
        if (backup)
          log.info(
            `Upgraded the library to the layout of beets 2.13. The old one is kept as ${backup}`,
          );
      }
      // Not before: the indexes of a large library are sorted in files.
      db.pragma("temp_store = MEMORY");
      this.isWritable = true;
    } catch (error) {
      this.close();
      throw isUserError(error) ? error : new UserError(`cannot write to ${file}: ${reason(error)}`);
    }
  }

  close(): void {
    this.opened?.db.close();
    this.opened = undefined;
    this.isWritable = false;
    this.statements.clear();
  }

  private openForReading(): NonNullable<Database["opened"]> {
    const { file, directory } = this.options;
    if (!stat(file)?.size) {
      const empty = connect(":memory:");
      upgrade(empty, directory);
      return this.adopt(empty);
    }
    const timeout = Math.round(this.options.timeout * 1000);
    try {
      if (isFolder(file)) throw new Error("it is a folder");
      try {
        return this.adopt(connect(file, { readonly: true, timeout }));
      } catch (error) {
        // A writer died in mid-commit, and only a writable connection can take that back.
        if (!errorCode(error)?.startsWith("SQLITE_READONLY")) throw error;
        return this.adopt(connect(file, { timeout }));
      }
    } catch (error) {
      throw new UserError(`cannot open the library ${file}: ${reason(error)}`);
    }
  }

  private adopt(db: Connection): NonNullable<Database["opened"]> {
    try {
      const layout = readLayout(db);
      if (layout.tables.size > 0 && !(layout.tables.has("items") && layout.tables.has("albums"))) {
        throw new Error("it is a database of some other program");
      }
      // A scan reads each page once, and is faster for reusing a little memory than filling much.
      if (db.readonly) db.pragma("cache_size = -1000");
      const { directory } = this.options;
      db.function(
        "chard_call",
        (id: number, value: unknown) => this.callbacks.get(id)?.(value) ?? null,
      );
      db.function("chard_filesize", (stored: unknown) => fileSize(absolutePath(stored, directory)));
      return (this.opened = {
        db,
        layout,
        stamp: String(db.pragma("data_version", { simple: true })),
      });
    } catch (error) {
      db.close();
      throw error;
    }
  }
}

/** 0 for a file that is missing or out of reach. */
export function fileSize(file: string): number {
  return exists(file) ? (stat(file)?.size ?? 0) : 0;
}

async function backUp(db: Connection, file: string): Promise<string> {
  const stem = `${file}.before-chard-${formatTime(Date.now() / 1000, "%Y%m%d-%H%M%S")}`;
  let backup = `${stem}.bak`;
  for (let number = 1; exists(backup); number++) backup = `${stem}.${number}.bak`;
  const partial = path.join(path.dirname(file), ".chard-backup");
  try {
    removeFile(partial);
    // In WAL mode the file alone is not the whole library. The writer lock keeps chard out.
    if (db.pragma("journal_mode", { simple: true }) === "wal") await db.backup(partial);
    else fs.copyFileSync(file, partial);
    await flush(partial);
    fs.renameSync(partial, backup);
    await flush(path.dirname(file));
    return backup;
  } finally {
    removeFile(partial);
  }
}
