// What all three ways of converting share: which tracks to encode, and how the result is tagged.
import path from "node:path";
import {
  type Album,
  type Host,
  type Image,
  type Item,
  type Picture,
  reason,
  removeFile,
  type TagUpdate,
  UserError,
  withFrontCover,
} from "chard";
import { formatName, isLossless } from "./formats.ts";
import { pictureFitter } from "./pictures.ts";
import type { Settings } from "./settings.ts";
import { Encoder } from "./transcoder.ts";

/** The config, with the command's flags laid over it. */
export interface Options extends Settings {
  readonly force?: boolean;
}

export class Conversion {
  readonly encoder: Encoder;
  private readonly isSpared: (item: Item) => boolean;
  private readonly fit: ReturnType<typeof pictureFitter>;
  private lastArt: { file: string; image: Promise<Image | undefined> } | undefined;

  constructor(
    readonly host: Host,
    readonly options: Options,
  ) {
    this.encoder = new Encoder(host, options, options.format);
    this.fit = pictureFitter(host.images);
    this.isSpared = options.no_convert.trim()
      ? host.library.matcher(options.no_convert)
      : () => false;
  }

  encodes(item: Item): boolean {
    const { force, format, max_bitrate, never_convert_lossy_files } = this.options;
    if (force) return true;
    if (this.isSpared(item) || (never_convert_lossy_files && !isLossless(item))) return false;
    const isTooRich = !isLossless(item) && item.bitrate > (max_bitrate || Infinity) * 1000;
    return isTooRich || formatName(item.format) !== formatName(format);
  }

  /** An album's art within `album_art_maxwidth`. Art that cannot be read is named and done without. */
  art(album: Album | undefined): Promise<Image | undefined> {
    const { images, log } = this.host;
    const file = album?.artpath;
    if (!file) return Promise.resolve(undefined);
    if (this.lastArt?.file === file) return this.lastArt.image;
    const image = images
      .read(file)
      .then((it) => images.fit(it, { maxWidth: this.options.album_art_maxwidth }))
      .catch((error: unknown) => void log.warn(reason(error)));
    this.lastArt = { file, image };
    return image;
  }

  /** The album's art as the front cover, beside the file's other images. */
  async pictures(item: Item, own: readonly Picture[]): Promise<readonly Picture[]> {
    const album = item.album_id === null ? undefined : this.host.library.album(item.album_id);
    const art = this.options.embed ? await this.art(album) : undefined;
    const extension = this.encodes(item) ? this.encoder.extension : path.extname(item.path);
    const all = art ? withFrontCover(own, art) : own;
    return Promise.all(all.map((it) => this.fit(it, extension.toLowerCase())));
  }

  /** A work file with these tags, or undefined if `file` has them already. */
  tagged(file: string, update: TagUpdate): Promise<string | undefined> {
    const { id3v23, tmpdir } = this.options;
    const version = id3v23 === "inherit" ? undefined : id3v23 === "yes";
    const force = version !== undefined && /\.mp3$/i.test(file);
    return this.host.tags.retagged(file, { ...update, id3v23: version, force }, tmpdir);
  }

  /** Encodes a track into a work file, and tags that. */
  async encode(file: string, update: TagUpdate, replaces = false): Promise<string> {
    const raw = await this.encoder.encode(file, replaces);
    if (!this.host.tags.canWrite(raw)) return raw;
    const tagged = await this.tagged(raw, update).catch((error: unknown) => {
      removeFile(raw);
      throw error;
    });
    if (tagged) removeFile(raw);
    return tagged ?? raw;
  }

  /** Throws if one of these is to be encoded, and the program for that is missing. */
  requireEncoder(items: Iterable<Item>): void {
    for (const item of items) if (this.encodes(item)) return void this.encoder.program();
  }

  /** Throws unless the results can be tracks of the library. */
  requireReadable(): void {
    const { extension } = this.encoder;
    if (!this.host.tags.canWrite(`any${extension}`))
      throw new UserError(`chard cannot read ${extension} files, so they cannot be in the library`);
  }

  announce(line: string): void {
    if (!this.options.quiet) this.host.log.info(line);
  }
}
