/** A fault that the user can mend. It is shown as one line, without a stack trace. */
export class UserError extends Error {
  override name = "UserError";
}

/** Goes by name, since a plugin may bring its own copy of the class. */
export function isUserError(error: unknown): error is Error {
  return property(error, "name") === "UserError";
}

/** The code of a system or SQLite error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return property(error, "code");
}

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  EEXIST: "it already exists",
  EFBIG: "the file is too large for this disk",
  EIO: "the disk reported an input/output error",
  EISDIR: "it is a folder",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "part of the path is not a folder",
  ENOTSUP: "the file system does not support this",
  EPERM: "the operation is not permitted",
  EROFS: "the disk is read-only",
  EXDEV: "source and target are on different disks",
  SQLITE_BUSY: "another program is using the library file",
  SQLITE_CANTOPEN: "the library file cannot be opened",
  SQLITE_CORRUPT: "the library file is damaged",
  SQLITE_FULL: "the disk that holds the library file is full",
  SQLITE_NOTADB: "it is not a library file",
  SQLITE_READONLY: "the library file is read-only",
  SQLITE_READONLY_DIRECTORY: "the library file's folder is read-only",
};

/** Why something failed, in the user's words where the cause is a known one. */
export function reason(error: unknown): string {
  const known = CAUSES[errorCode(error) ?? ""];
  if (known) return known;
  try {
    return property(error, "message") ?? String(error);
  } catch {
    return "unknown error";
  }
}

/** Like `reason`, and names the file that a system call failed on. */
export function reasonWithPlace(error: unknown): string {
  const place = property(error, "dest") ?? property(error, "path");
  // chard's hidden work files mean nothing to the user; their folder does.
  return place ? `${reason(error)} (${place.replace(/[\\/]\.chard-[^\\/]*$/, "")})` : reason(error);
}

function property(error: unknown, name: string): string | undefined {
  const value: unknown = typeof error === "object" && error ? Reflect.get(error, name) : undefined;
  return typeof value === "string" ? value : undefined;
}

/** The user asked to stop, and the work did so at a safe point. */
export class Interrupted extends Error {
  override name = "Interrupted";
}

/** A plugin's fault, with the plugin's name in its message. */
export class PluginError extends Error {
  override name = "PluginError";
}

export function isPluginError(error: unknown): error is PluginError {
  return error instanceof PluginError;
}
