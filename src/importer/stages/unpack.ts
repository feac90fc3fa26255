import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { reason } from "../../errors.ts";
import { archiveKind, unpack } from "../archives.ts";
import type { Session } from "../session.ts";
import { type Found, foldersIn } from "./discover.ts";

/** An archive that the user named -> the folders inside it. Everything else passes. */
export async function* unpackArchives(
  session: Session,
  input: AsyncIterable<Found>,
): AsyncGenerator<Found> {
  const { terminal, tally, history } = session;
  for await (const found of input) {
    const { origin } = found;
    const [file = ""] = found.files;
    try {
      const kind = found.isNamed ? archiveKind(file) : undefined;
      if (kind) {
        origin.unpacked = fs.mkdtempSync(path.join(os.tmpdir(), "chard-unpack-"));
        if (!history.has(origin, file)) await unpack(file, kind, origin.unpacked, terminal.signal);
      }
    } catch (error) {
      terminal.signal.throwIfAborted();
      terminal.error(
        `cannot ${origin.unpacked ? "unpack" : "read"} ${file}: ${origin.show(reason(error))}`,
      );
      tally.add("failed", 1);
      origin.release();
      continue;
    }
    if (origin.unpacked === undefined) {
      yield found;
    } else {
      yield* foldersIn(session, origin, origin.unpacked);
      origin.release();
    }
  }
}
