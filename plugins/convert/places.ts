// Which file in `dest` is whose.
import path from "node:path";
import { ignoresCase, type Item, lstat } from "chard";
import type { Conversion } from "./conversion.ts";

const nameOf = ({ title, album, artist, disc, track }: Item): string =>
  JSON.stringify([title, album, artist, disc, track]);

/** Of tracks that the formats give one name, the later ones get a number. Gives paths by id. */
export async function place(
  conversion: Conversion,
  ids: readonly number[],
  dest: string,
): Promise<Map<number, string>> {
  const { host, options, encoder } = conversion;
  const layout = await host.layout({ directory: dest, formats: options.paths });
  const key = ignoresCase(dest) ? (file: string) => file.toLowerCase() : String;
  const wish = (item: Item): string =>
    layout.track(item, conversion.encodes(item) ? encoder.extension : undefined);
  const taken = new Set<string>();

  /** An earlier run may have given the name to a track that is not part of this one. */
  async function isAnothers(file: string, item: Item): Promise<boolean> {
    const found = lstat(file) && (await host.tags.read(file).catch(() => undefined));
    if (!found || nameOf(found) === nameOf(item)) return false;
    const namesakes = host.library.items([`title:=${found.title.replace(/,$/, "")}`]);
    return namesakes.some(
      (other) => nameOf(other) === nameOf(found) && key(wish(other)) === key(wish(item)),
    );
  }

  const places = new Map<number, string>();
  await host.each(
    host.library.streamByIds(
      "item",
      ids.toSorted((a, b) => a - b),
    ),
    { threads: 1 },
    async (item) => {
      const { dir, name, ext } = path.parse(wish(item));
      for (let number = 0; !places.has(item.id); number++) {
        const file = path.join(dir, `${name}${number > 0 ? `.${number}` : ""}${ext}`);
        if (taken.has(key(file)) || (await isAnothers(file, item))) continue;
        taken.add(key(file));
        places.set(item.id, file);
      }
    },
  );
  return places;
}
