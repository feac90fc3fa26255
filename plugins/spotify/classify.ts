// `beet spotify classify`.
import { count } from "chard";
import { labelsOf } from "./labels.ts";
import { heardOf } from "./lastfm.ts";
import type { Asked } from "./options.ts";
import type { Parts } from "./parts.ts";

export async function classify(parts: Parts, { args, options }: Asked): Promise<void> {
  const { library, changes, ui } = parts.host;
  const { force, pretend } = options;
  const heard = await heardOf(parts);
  const label = async (): Promise<void> => {
    let untagged = 0;
    const edits = Array.from(library.stream("item", args), (model) => {
      const { artistTags, trackTags } = heard(model);
      if (artistTags.length + trackTags.length === 0) untagged++;
      const values = Object.entries(labelsOf([...artistTags, ...trackTags])).filter(
        ([name, value]) =>
          value && value !== model.flex[name] && (force || !library.value(model, name)),
      );
      return values.length > 0 ? [{ model, values: Object.fromEntries(values) }] : [];
    }).flat();
    const { failed } = await changes.edit(edits, { write: false, move: false, pretend });
    ui.info(
      `${pretend ? "Would label" : "Labelled"} ${count(edits.length - failed.length, "track")}.`,
    );
    if (untagged > 0)
      ui.info(
        `No tags for ${count(untagged, "track")}; \`beet spotify lastfm QUERY\` fetches them.`,
      );
  };
  await (pretend ? label() : changes.operation(label));
}
