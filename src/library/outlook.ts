import path from "node:path";
import { reason, UserError } from "../errors.ts";
import type { Surroundings } from "../fields/catalog.ts";
import { type Album, type Item, type Model, storedValue } from "../fields/model.ts";
import { DERIVED, type Entity, FIELDS, fieldName } from "../fields/table.ts";
import type { Value } from "../fields/types.ts";
import { fileSize } from "./database.ts";
import type { LibraryFile } from "./library.ts";
import { belongsTo, type Family, Groups } from "./namesakes.ts";

const ALBUM_CACHE = 2000;

function usualOrder(a: Item, b: Item): number {
  const [first = "", second = ""] = [a, b].map((it) => (it.artist_sort || it.artist).toLowerCase());
  return (
    Number(first > second) - Number(first < second) ||
    a.disc - b.disc ||
    a.track - b.track ||
    a.id - b.id
  );
}

/** The library as it will be once some planned changes are made. Looks up any field's value. */
export class Outlook {
  /** Planned rows by id; null for one that will be gone. */
  private readonly planned = {
    item: new Map<number, Item | null>(),
    album: new Map<number, Album | null>(),
  };
  private readonly albums = new Map<number, Album | undefined>();
  /** By album: the planned tracks that have been in it. */
  private readonly plannedTracks = new Map<number | null, Set<number>>();
  private lastTracks: { id: number; tracks: readonly Item[] } | undefined;
  /** What an album's derived fields need takes a query, and its tracks mostly ask in a row. */
  private lastOutline: typeof this.lastTracks;
  private readonly surroundings: Surroundings = {
    value: (model, field) => this.value(model, fieldName(field)),
    albumOf: (item) => this.albumOf(item),
    tracks: ({ id }) => {
      if (this.lastTracks?.id !== id)
        this.lastTracks = { id, tracks: this.tracksOf(id).sort(usualOrder) };
      return this.lastTracks.tracks;
    },
  };
  private readonly plannedGroups = new Map<string, Groups>();
  /** Counts the changes to the plan, so that what was worked out from it can be dropped. */
  protected revision = 0;

  constructor(
    protected readonly library: LibraryFile,
    /** Set when the models were loaded with just the fields in use, their albums' included. */
    private readonly isPartial = false,
  ) {}

  assume(model: Model): void {
    if (model.entity === "item") {
      const { id, album_id } = model;
      this.planned.item.set(id, model);
      this.plannedTracks.set(
        album_id,
        (this.plannedTracks.get(album_id) ?? new Set<number>()).add(id),
      );
    } else this.planned.album.set(model.id, model);
    this.revise();
  }

  assumeGone(model: Model): void {
    this.planned[model.entity].set(model.id, null);
    this.revise();
  }

  private revise(): void {
    this.revision++;
    this.lastTracks = this.lastOutline = undefined;
    this.plannedGroups.clear();
  }

  albumOf(model: Model): Album | undefined {
    if (model.entity === "album") return model;
    const id = model.album_id;
    if (this.isPartial || id === null) return undefined;
    if (this.planned.album.has(id)) return this.planned.album.get(id) ?? undefined;
    if (!this.albums.has(id)) {
      if (this.albums.size >= ALBUM_CACHE) this.albums.clear();
      this.albums.set(id, this.library.album(id));
    }
    return this.albums.get(id);
  }

  /** Throws what a plugin's computed field throws. */
  value(model: Model, name: string): Value | undefined {
    const { catalog } = this.library;
    const computed = catalog.computed[model.entity].get(name)?.compute(model, this.surroundings);
    if (computed !== undefined) return computed;
    if (FIELDS[model.entity].has(name)) return storedValue(model, name);
    if (DERIVED[model.entity].has(name)) return this.derived(model, name);
    const own = storedValue(model, name);
    if (typeof own === "string") return catalog.flexValue(name, own);
    const album = model.entity === "item" ? this.albumOf(model) : undefined;
    return album && this.value(album, name);
  }

  /** For queries, where a broken field counts as unset, unless what they find is to be changed. */
  valueOrNothing(model: Model, name: string): Value | undefined {
    try {
      return this.value(model, name);
    } catch (error) {
      if (this.library.settings.raise_on_error) throw error;
      if (this.library.isChanging)
        throw new UserError(`the query needs ${name}, which failed: ${reason(error)}`);
      return undefined;
    }
  }

  /** The rows of a family that agree with row `id` on `keys`, that row included. */
  namesakes(
    family: Family,
    id: number,
    keys: readonly string[],
    others: readonly string[],
  ): Model[] {
    const entity: Entity = family === "aunique" ? "album" : "item";
    const planned: ReadonlyMap<number, Model | null> = this.planned[entity];
    const stored = this.library.namesakes.groups(family, keys, others);
    const subject = planned.has(id) ? planned.get(id) : stored.get(id);
    if (!subject) return [];
    const name = JSON.stringify([family, keys]);
    let groups = this.plannedGroups.get(name);
    if (!groups) {
      this.plannedGroups.set(name, (groups = new Groups(keys)));
      for (const model of planned.values())
        if (model && belongsTo(family, model)) groups.add(model);
    }
    return [...stored.like(subject).filter((it) => !planned.has(it.id)), ...groups.like(subject)];
  }

  private tracksOf(albumId: number, fields?: readonly string[]): Item[] {
    const stored = this.library.inAlbum(albumId, fields);
    const planned = [...(this.plannedTracks.get(albumId) ?? [])].flatMap(
      (id) => this.planned.item.get(id) ?? [],
    );
    return [
      ...stored.filter(({ id }) => !this.planned.item.has(id)),
      ...planned.filter((it) => it.album_id === albumId),
    ];
  }

  private derived(model: Model, name: string): Value {
    if (model.entity === "item")
      return name === "singleton" ? model.album_id === null : fileSize(model.path);
    const { id } = model;
    if (this.lastOutline?.id !== id)
      this.lastOutline = { id, tracks: this.tracksOf(id, ["id", "path", "disc", "tracktotal"]) };
    const { tracks } = this.lastOutline;
    if (name === "path") return tracks[0] ? path.dirname(tracks[0].path) : "";
    // A track states the total of its own disc, or else of the whole album.
    const isPerDisc = this.library.settings.per_disc_numbering;
    const totals = new Map<number, number>();
    for (const { disc, tracktotal } of tracks) {
      const part = isPerDisc ? disc : 0;
      totals.set(part, Math.max(tracktotal, totals.get(part) ?? 0));
    }
    return [...totals.values()].reduce((sum, total) => sum + total, 0);
  }
}
