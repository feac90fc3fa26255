import { type Item, withValues } from "../fields/model.ts";

import { mostCommon } from "../match/likely.ts";

/** The share of an album's tracks that one artist must have for the album to be theirs. */
const DOMINANCE = 0.25;

function dominant(names: readonly string[]): string | undefined {
  const [name, count] = mostCommon(names);
  return count === names.length || (count > 1 && count / names.length >= DOMINANCE)
    ? name
    : undefined;
}

/** Gives an album's tracks one album artist, and says whether they are a compilation. */
export function alignAlbum(items: readonly Item[], variousArtists: string): Item[] {
  const artist = dominant(items.map((item) => item.albumartist || item.artist));
  // A compilation often has an album artist too, such as its DJ or "Various Artists".
  const isFlagged =
    items.every((item) => item.comp) && dominant(items.map((item) => item.artist)) === undefined;
  return items.map((item) =>
    withValues(item, {
      albumartist: artist ?? variousArtists,
      comp: artist === undefined || isFlagged,
    }),
  );
}
