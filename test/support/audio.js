import fs from "node:fs";
import path from "node:path";
import { osPath } from "../../src/system/files.ts";
import { Source } from "../../src/tags/source.ts";
import { retag } from "../../src/tags/write.ts";

export const FIXTURES = path.join(import.meta.dirname, "../fixtures");

/** The fixtures' extensions, with the name that each format has in the library. */
export const FORMATS = {
  mp3: "MP3",
  flac: "FLAC",
  m4a: "AAC",
  "alac.m4a": "ALAC",
  ogg: "OGG",
  opus: "Opus",
  wav: "WAVE",
  aiff: "AIFF",
  wma: "Windows Media",
  ape: "APE",
  wv: "WavPack",
  mpc: "Musepack",
  dsf: "DSD Stream File",
};

export const fixture = (name) => fs.readFileSync(path.join(FIXTURES, name));

export const assemble = (source, pieces) =>
  Buffer.concat(
    pieces.map((it) => (Buffer.isBuffer(it) ? it : source.read(it.start, it.end - it.start))),
  );

/** Changes a file's tags behind the library's back. False if there was nothing to change. */
export function setTags(file, update, options = {}) {
  const bytes = Source.using(file, (source) => {
    const result = retag(source, file, update, { id3v23: false, extra: new Map(), ...options });
    return result && assemble(source, result.pieces);
  });
  if (bytes) fs.writeFileSync(osPath(file), bytes);
  return Boolean(bytes);
}
