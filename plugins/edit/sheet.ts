import { type Edit, type Library, type Model, UserError, type Value } from "chard";
import { Document, LineCounter, parseAllDocuments } from "yaml";

/** As the editor shows a field: all is text, so that `007` and `no` stay what they are. */
type Cell = string | string[];

const YAML = { schema: "failsafe", prettyErrors: false } as const;

/** Tracks or albums as YAML, one document each, and the way back from the edited text. */
export class Sheet {
  readonly text: string;
  private readonly shown = new Map<string, { model: Model; cells: Map<string, Cell> }>();

  constructor(
    private readonly library: Library,
    models: readonly Model[],
    fields: readonly string[] | undefined,
    private readonly fixed: readonly string[],
  ) {
    for (const model of models) {
      const names = new Set(["id", ...(fields ?? library.fields(model))]);
      this.shown.set(String(model.id), {
        model,
        cells: new Map([...names].map((name) => [name, this.cell(model, name)])),
      });
    }
    this.text = [...this.shown.values()]
      .map(({ cells }) => new Document(cells, YAML).toString({ lineWidth: 0 }))
      .join("---\n");
  }

  private cell(model: Model, name: string): Cell {
    const value = this.library.value(model, name) ?? "";
    if (typeof value === "object") return [...value];
    if (name === "added" || name === "mtime") return this.library.format(model, `$${name}`);
    return String(value);
  }

  /** What differs from the text that was handed out. Throws a `UserError` that names the line. */
  read(text: string): Edit[] {
    const lineCounter = new LineCounter();
    const seen = new Set<string>();
    return [...parseAllDocuments(text, { ...YAML, lineCounter })].flatMap((document) => {
      const [error] = document.errors;
      const line = lineCounter.linePos(error?.pos[0] ?? document.contents?.range[0] ?? 0).line;
      try {
        if (error)
          throw new Error(`invalid YAML: ${error.message}; text with a colon or # needs quotes`);
        const cells: unknown = document.toJS({ mapAsMap: true });
        if (!cells) return [];
        if (!(cells instanceof Map)) throw new Error("expected lines of field: value");
        const id = String(cells.get("id"));
        if (seen.has(id)) throw new Error(`id ${id} is there twice`);
        seen.add(id);
        return this.edit(id, cells);
      } catch (fault) {
        throw new UserError(
          `line ${line}: ${fault instanceof Error ? fault.message : String(fault)}`,
        );
      }
    });
  }

  private edit(id: string, cells: ReadonlyMap<unknown, unknown>): Edit[] {
    const original = this.shown.get(id);
    if (!original) throw new Error("each entry must keep the id that it had");
    const { model } = original;
    const values = new Map<string, Value>();
    for (const [key, cell] of cells) {
      const name = String(key);
      if (JSON.stringify(cell ?? "") === JSON.stringify(original.cells.get(name))) continue;
      if (this.fixed.includes(name)) throw new Error(`${name} cannot be edited`);
      values.set(name, this.value(model, name, cell ?? ""));
    }
    // Deleting its line deletes a flexible field. A fixed one has to be emptied on purpose.
    for (const name of original.cells.keys())
      if (!cells.has(name) && Object.hasOwn(model.flex, name)) values.set(name, null);
    return values.size > 0 ? [{ model, values: Object.fromEntries(values) }] : [];
  }

  private value(model: Model, name: string, cell: unknown): Value {
    const empty = this.library.parseValue(model, name, "");
    if (typeof cell === "string") return this.library.parseValue(model, name, cell);
    if (Array.isArray(empty) && Array.isArray(cell) && cell.every((it) => typeof it === "string"))
      return cell;
    throw new Error(`${name} must be text; put it in quotes if it starts with [ or {`);
  }
}
