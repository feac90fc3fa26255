import type { Values } from "../../fields/model.ts";
import { latin1 } from "../binary.ts";
import type { Source } from "../source.ts";
import { GENRES } from "./genres.ts";

const SIZE = 128;
const TEXTS = { title: 3, artist: 33, album: 63, comments: 97 } as const;
const [YEAR, TRACK, GENRE] = [93, 126, 127];

/** The fixed 128 bytes at the very end of a file. */
export class Id3v1 {
  private constructor(readonly bytes: Buffer) {}

  static find(source: Source): Id3v1 | undefined {
    const start = source.size - SIZE;
    // "APETAGEX" holds "TAG" too.
    if (source.text(start, 3) !== "TAG" || source.text(start - 3, 8) === "APETAGEX")
      return undefined;
    return new Id3v1(Buffer.from(source.read(start, SIZE)));
  }

  private get hasTrack(): boolean {
    return this.bytes[TRACK - 1] === 0;
  }

  read(): Values {
    const text = (start: number, length: number): string =>
      this.bytes
        .toString("latin1", start, start + length)
        .replace(/\0.*/s, "")
        .trim();
    const genre = GENRES[this.bytes.readUInt8(GENRE)];
    return {
      ...Object.fromEntries(Object.entries(TEXTS).map(([name, start]) => [name, text(start, 30)])),
      year: parseInt(text(YEAR, 4)) || 0,
      track: this.hasTrack ? this.bytes.readUInt8(TRACK) : 0,
      genres: genre ? [genre] : [],
    };
  }

  update(values: Values): void {
    const put = (start: number, length: number, text: string): void => {
      this.bytes.fill(0, start, start + length);
      latin1(text.replace(/[^\0-\xff]/gu, "?")).copy(this.bytes, start, 0, length);
    };
    for (const [name, start] of Object.entries(TEXTS)) {
      const length = name === "comments" && this.hasTrack ? 28 : 30;
      if (name in values) put(start, length, String(values[name] ?? ""));
    }
    const { year, track, genres } = values;
    if (year !== undefined) put(YEAR, 4, String(year || ""));
    if (track !== undefined && this.hasTrack)
      this.bytes[TRACK] = Number(track) < 256 ? Number(track) : 0;
    if (typeof genres === "object") this.bytes[GENRE] = GENRES.indexOf(genres?.[0] ?? "") & 0xff;
  }
}
