import { createRequire } from "node:module";
import Database from "better-sqlite3";

export type Connection = Database.Database;
export type Statement = Database.Statement;
export type SqlValue = string | number | Buffer | null;

export function connect(file: string, options: Database.Options = {}): Connection {
  // Naming the addon spares every start a search for it.
  const nativeBinding = createRequire(import.meta.url).resolve(
    "better-sqlite3/build/Release/better_sqlite3.node",
  );
  return new Database(file, { ...options, nativeBinding });
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function sqlBlob(bytes: Buffer): string {
  return `x'${bytes.toString("hex")}'`;
}
