import path from "node:path";
import type { Settings } from "../config/settings.ts";
import { Catalog } from "../fields/catalog.ts";
import type { Album, Item, Model } from "../fields/model.ts";
import { type Entity, FIELDS, fieldName } from "../fields/table.ts";
import type { Value } from "../fields/types.ts";
import { parseQuery, type Query } from "../query/parse.ts";
import { filterSql, orderSql, type TextTest } from "../query/sql.ts";
import { splitWords } from "../query/words.ts";
import { exists } from "../system/files.ts";
import type { Logger } from "../system/log.ts";
import { chunks } from "../system/parallel.ts";
import { expandHome } from "../system/places.ts";
import type { TextFunction } from "../template/functions.ts";
import type { Group, Library, ModelOf, QueryInput, Sequence } from "./api.ts";
import { Database } from "./database.ts";
import { Formatter } from "./formatter.ts";
import { Matcher } from "./matcher.ts";
import { Members } from "./members.ts";
import { Namesakes } from "./namesakes.ts";
import { Owners } from "./owners.ts";
import { type RowReader, rowReader } from "./reader.ts";
import { TableScope } from "./scope.ts";
import type { SqlValue } from "./sqlite.ts";
import { shortcuts } from "./shortcuts.ts";
import { tally } from "./tally.ts";
import { sqlToText } from "./values.ts";

const PAGE = 250;
const AMONG = "id IN (SELECT value FROM json_each(?))";
const EVERYTHING: Query = { groups: [], sort: [] };

/** Selects rows of the library file and turns them into items and albums. */
export class LibraryFile implements Library {
  readonly directory: string;
  readonly file: string;
  readonly database: Database;
  readonly members: Members;
  readonly catalog: Catalog;
  readonly owners = new Owners(this);
  readonly namesakes = new Namesakes(this);
  /** What plugins add to the query and template languages. */
  readonly prefixes = new Map<string, (pattern: string) => TextTest>();
  /** Plugins' own kinds of term, such as `playlist:NAME`, each as the prefix that tests a track's id. */
  readonly namedTerms = new Map<string, string>();
  readonly limits: ((word: string) => number | undefined)[] = [];
  readonly functions = new Map<string, TextFunction>();
  /** Set when a configured plugin is not running, so that its fields may be missing. */
  lacksPlugins = false;
  /** Set while this program is the library's writer. */
  isChanging = false;
  /** Set where queries come from a server's clients. */
  isRemote = false;
  private revision = 0;
  private seen: unknown;
  private currentFormatter: Formatter | undefined;
  private readonly readers = new Map<string, RowReader>();

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
  ) {
    const { library: file, directory, timeout } = settings;
    this.directory = directory;
    this.file = file;
    this.database = new Database({ file, directory, timeout, log });
    this.members = new Members(this.database);
    this.catalog = new Catalog({
      timeFormat: settings.time_format,
      rawLength: settings.format_raw_length,
    });
  }

  get formatter(): Formatter {
    return (this.currentFormatter ??= new Formatter(this));
  }

  items(query: QueryInput = []): Item[] {
    return [...this.select("item", this.parse(query))];
  }

  albums(query: QueryInput = []): Album[] {
    return [...this.select("album", this.parse(query))];
  }

  item(id: number): Item | undefined {
    return this.where("item", "i.id = ?", [id])[0];
  }

  album(id: number): Album | undefined {
    return this.where("album", "a.id = ?", [id])[0];
  }

  tracks(album: Album): Item[] {
    return this.items([`album_id:${album.id}`]);
  }

  /** An album's tracks, in the order of their ids. */
  inAlbum(id: number, fields?: readonly string[]): Item[] {
    if (!this.database.layout.hasAlbumIndex) this.refresh();
    const members = this.members.byAlbum;
    return members
      ? this.where("item", AMONG, [JSON.stringify(members.get(id) ?? [])], fields)
      : this.where("item", "album_id = ?", [id], fields);
  }

  byIds<E extends Entity>(entity: E, ids: readonly number[]): ModelOf<E>[] {
    const rows = this.where(entity, AMONG, [JSON.stringify(ids)]);
    const models = new Map(rows.map((model) => [model.id, model]));
    return ids.flatMap((id) => models.get(id) ?? []) as ModelOf<E>[];
  }

  streamByIds<E extends Entity>(entity: E, ids: readonly number[]): Sequence<ModelOf<E>> {
    const load = (page: number[]): ModelOf<E>[] => this.byIds(entity, page);
    return {
      length: ids.length,
      *[Symbol.iterator]() {
        for (const page of chunks(ids, PAGE)) yield* load(page);
      },
    };
  }

  stream<E extends Entity>(
    entity: E,
    query?: QueryInput,
    isWanted?: (model: ModelOf<E>) => unknown,
  ): Sequence<ModelOf<E>> {
    const all = this.streamByIds(entity, this.ids(entity, query));
    if (!isWanted) return all;
    const wanted: number[] = [];
    for (const model of all) if (isWanted(model)) wanted.push(model.id);
    return this.streamByIds(entity, wanted);
  }

  tally(entity: Entity, field: string, query: QueryInput = []): Group[] {
    return tally(this, entity, field, query);
  }

  version(): string {
    this.refresh();
    // Each opening of the file gives a new layout, and so does each change by another program.
    if (this.seen !== (this.seen = this.database.layout)) this.revision++;
    return String(this.revision);
  }

  isBookkeeping(field: string): boolean {
    return this.catalog.quiet.has(field);
  }

  matcher(query: QueryInput): (model: Model) => boolean {
    const matcher = new Matcher(this, this.parse(query));
    return (model) => matcher.matches(model, this.formatter);
  }

  ids(entity: Entity, query: QueryInput = []): number[] {
    return Array.from(this.select(entity, this.parse(query), ["id"]), ({ id }) => id);
  }

  pick<E extends Entity, Field extends keyof ModelOf<E> & string>(
    entity: E,
    fields: readonly Field[],
    query: QueryInput = [],
  ): Pick<ModelOf<E>, Field>[] {
    return [...this.select(entity, this.parse(query), fields)];
  }

  digests(input: QueryInput = []): Map<number, string> {
    const { hash } = process.getBuiltinModule("node:crypto");
    const query = this.parse(input);
    const scope = this.scope("item", query);
    const fields = [...FIELDS.item.keys()].filter(
      (it) => !/^(id|album_id|path|mtime|added)$/.test(it),
    );
    const text = `concat_ws(char(31), ${fields.map((it) => `IFNULL(${scope.stored(it)}, '')`).join()})`;
    try {
      const statement = this.database.once(
        `SELECT i.id, ${text} FROM ${this.source(query, scope)}`,
      );
      const rows = statement.raw().iterate() as Iterable<[number, string]>;
      return new Map(
        Array.from(rows, ([id, all]) => [id, hash("sha1", all, "base64").slice(0, 12)]),
      );
    } finally {
      scope.release();
    }
  }

  having(field: string): Map<number, string> {
    const sql = "SELECT entity_id, value FROM item_attributes WHERE key = ? AND value != ''";
    const rows = this.database.statement(sql).raw().all(field) as [number, unknown][];
    return new Map(rows.map(([id, value]) => [id, sqlToText(value)]));
  }

  reading<T>(work: () => T): T {
    this.refresh();
    return this.database.reading(work);
  }

  owns(file: string): boolean {
    return this.owners.owns(file);
  }

  value(model: Model, field: string): Value | undefined {
    return this.formatter.value(model, fieldName(field));
  }

  fields(model: Model): string[] {
    return [...FIELDS[model.entity].keys(), ...Object.keys(model.flex).sort()];
  }

  parseValue(model: Model, field: string, text: string): Value {
    return this.catalog.parse(model.entity, fieldName(field), text);
  }

  format(model: Model, template?: string): string {
    return this.formatter.template(template ?? this.settings[`format_${model.entity}`])(model);
  }

  has(entity: Entity, id: number): boolean {
    return (
      this.database.statement(`SELECT 1 FROM ${entity}s WHERE id = ?`).pluck().get(id) !== undefined
    );
  }

  flexNames(entity: Entity): string[] {
    const sql = `SELECT DISTINCT key FROM ${entity}_attributes WHERE key NOT NULL ORDER BY key`;
    return this.database.statement(sql).pluck().all().map(sqlToText);
  }

  parse(input: QueryInput): Query {
    const isPath = (word: string): boolean => word.includes(path.sep) && exists(expandHome(word));
    const words = typeof input === "string" ? splitWords(input) : input;
    const limits = words.map((word) =>
      this.limits.map((read) => read(word)).find((it) => it !== undefined),
    );
    const terms = words.filter((_, at) => limits[at] === undefined);
    const query = parseQuery(terms, {
      prefixes: this.prefixes.keys(),
      named: this.namedTerms,
      isPath,
    });
    if (terms.length === words.length) return query;
    const limit = Math.min(...limits.filter((it) => it !== undefined), Number.MAX_SAFE_INTEGER);
    return { ...query, limit: Math.max(0, Math.floor(limit) || 0) };
  }

  /** Drops what is remembered about rows: about all of them, or the ones that chard just wrote. */
  forget(written?: readonly { entity: Entity; id: number }[]): void {
    this.revision++;
    this.currentFormatter = undefined;
    this.owners.forget();
    if (!written) this.readers.clear();
    this.namesakes.refresh(written);
  }

  /** Catches up with what other programs have written. */
  refresh(): void {
    if (this.database.refresh()) this.forget();
  }

  /**
   * Runs a query as one statement. With `fields`, only those are loaded, and a track's flexible
   * fields include its album's.
   */
  *select<E extends Entity>(
    entity: E,
    query: Query,
    fields?: readonly string[],
  ): Generator<ModelOf<E>> {
    this.refresh();
    const scope = this.scope(entity, query);
    try {
      const source = this.source(query, scope);
      const sort = query.sort.length
        ? query.sort
        : this.parse(this.settings[`sort_${entity}`]).sort;
      scope.firstTrackOnly = true;
      const order = orderSql(sort, scope, this.settings.sort_case_insensitive);
      const reader = this.reader(entity, fields);
      const sql = `SELECT ${reader.columns} FROM ${source} ORDER BY ${[...order, scope.stored("id")].join()}`;
      this.log.debug(
        sql.replace(/^SELECT .{200,}? FROM (?=items i |albums a )/s, "SELECT ... FROM "),
      );
      for (const row of this.database.once(sql).raw().iterate()) {
        yield reader.read(row as unknown[]) as ModelOf<E>;
      }
    } finally {
      scope.release();
    }
  }

  /** One row of aggregates over the tracks that match. */
  aggregate(query: Query, expressions: readonly string[]): unknown[] {
    const scope = this.scope("item", query);
    try {
      const sql = `SELECT ${expressions.join()} FROM ${this.source(query, scope)}`;
      return this.database.once(sql).raw().get() as unknown[];
    } finally {
      scope.release();
    }
  }

  /** The rows for which an SQL condition holds, in the order of their ids. */
  where<E extends Entity>(
    entity: E,
    condition: string,
    parameters: readonly SqlValue[] = [],
    fields?: readonly string[],
  ): ModelOf<E>[] {
    const reader = this.reader(entity, fields);
    const sql = `SELECT ${reader.columns} FROM ${entity}s ${entity[0]} WHERE ${condition} ORDER BY id`;
    const rows = this.database.statement(sql).raw().all(parameters) as unknown[][];
    return rows.map((row) => reader.read(row) as ModelOf<E>);
  }

  /** Like `where`, one row at a time. Nothing may be written until it has ended. */
  *scan(entity: Entity, condition: string, fields?: readonly string[]): Generator<Model> {
    const reader = this.reader(entity, fields);
    const sql = `SELECT ${reader.columns} FROM ${entity}s ${entity[0]} WHERE ${condition}`;
    for (const row of this.database.statement(sql).raw().iterate())
      yield reader.read(row as unknown[]);
  }

  private source({ limit, ...query }: Query, scope: TableScope): string {
    if (limit !== undefined) {
      const { entity } = scope;
      const ids = Array.from(this.select(entity, query, ["id"]), ({ id }) => id).slice(0, limit);
      return `${entity}s ${entity[0]} WHERE ${scope.stored("id")} IN (${ids.join()})`;
    }
    const filter = filterSql(query, scope);
    if (scope.entity === "item")
      return `items i WHERE ${[...shortcuts(query, scope), filter].join(" AND ")}`;
    if (!scope.isJoined) return `albums a WHERE ${filter}`;
    // One track has to pass all the terms, not each term some track.
    return `albums a WHERE a.id IN (
      SELECT a.id FROM albums a LEFT JOIN items i ON i.album_id = a.id WHERE ${filter})`;
  }

  private scope(entity: Entity, query = EVERYTHING): TableScope {
    const known = new Map<string, Map<number, Value | undefined>>();

    // A plugin's code may read the library, which it could not from inside a running statement.
    return new TableScope(entity, this, (field) => {
      const cached = known.get(field);
      if (cached) return cached;
      const values = new Map<number, Value | undefined>();
      const groups = query.groups.map((terms) =>
        terms.filter(
          (term) => term.field !== undefined && !this.catalog.isComputed(entity, term.field),
        ),
      );
      const narrowed = groups.every((terms) => terms.length > 0) ? groups : [];
      const sort = [{ field: "id", descending: false }];
      for (const model of this.select(entity, { groups: narrowed, sort })) {
        values.set(model.id, this.formatter.valueOrNothing(model, field));
      }
      known.set(field, values);
      return values;
    });
  }

  private reader(entity: Entity, fields?: readonly string[]): RowReader {
    const key = JSON.stringify([entity, fields]);
    const reader = this.readers.get(key) ?? rowReader(this.scope(entity), this.directory, fields);
    this.readers.set(key, reader);
    return reader;
  }
}
