/** Where a value was written. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
}

export type Scalar = string | number | boolean | null;

/** A config value that remembers its place. Maps keep their order, which `paths` relies on. */
export type ConfigNode = Origin &
  (
    | { readonly kind: "map"; readonly entries: ReadonlyMap<string, ConfigNode> }
    | { readonly kind: "list"; readonly items: readonly ConfigNode[] }
    | { readonly kind: "scalar"; readonly value: Scalar; /** As typed. */ readonly text: string }
  );

export function isBlank(node: ConfigNode | undefined): boolean {
  return node === undefined || (node.kind === "scalar" && node.value === null);
}

export function child(node: ConfigNode | undefined, key: string): ConfigNode | undefined {
  return node?.kind === "map" ? node.entries.get(key) : undefined;
}

export function fromData(data: unknown, file: string): ConfigNode {
  if (Array.isArray(data))
    return { file, kind: "list", items: data.map((it) => fromData(it, file)) };
  if (typeof data === "object" && data !== null) {
    const present = Object.entries(data).filter(([, value]) => value !== undefined);
    const entries = new Map(present.map(([key, value]) => [key, fromData(value, file)]));
    return { file, kind: "map", entries };
  }
  const value = data as Scalar;
  return { file, kind: "scalar", value, text: value === null ? "" : String(value) };
}

/** Lays `upper` over `lower`. Sections merge key by key, with the upper layer's keys first. */
export function merge(lower: ConfigNode | undefined, upper: ConfigNode, key = ""): ConfigNode {
  if (lower?.kind !== "map") return upper;
  if (isBlank(upper)) return lower;
  // A user's `replace` table stands alone: beets does not add the default rules to it.
  if (upper.kind !== "map" || key === "replace") return upper;
  const entries = new Map<string, ConfigNode>();
  for (const [name, node] of upper.entries) {
    entries.set(name, merge(lower.entries.get(name), node, key ? `${key}.${name}` : name));
  }
  for (const [name, node] of lower.entries) if (!entries.has(name)) entries.set(name, node);
  return { ...upper, entries };
}

export function place({ file, line }: Origin): string {
  return line === undefined ? file : `${file}:${line}`;
}
