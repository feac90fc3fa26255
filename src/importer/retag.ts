import { BLANK_ITEM, type Item, valuesOf, withValues } from "../fields/model.ts";
import type { Match } from "../match/matcher.ts";
import { trackValues } from "../match/values.ts";
import { TAGGED_FIELDS } from "../tags/fields.ts";
import type { Session } from "./session.ts";

/** A fingerprint describes the audio, and has just been taken. */
const ERASED = valuesOf(
  BLANK_ITEM,
  TAGGED_FIELDS.filter((name) => !name.startsWith("acoustid_")),
);

/** The matched files with the candidate's values, in its order. */
export function retagged({ library, options }: Session, { pairs, album, source }: Match): Item[] {
  return pairs.map(({ item, track }) =>
    withValues(item, {
      ...(options.from_scratch && ERASED),
      ...trackValues(track, album, source, library.settings),
    }),
  );
}
