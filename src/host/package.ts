import fs from "node:fs";
import path from "node:path";
import { exists, isFolder } from "../system/files.ts";

/** The file that `import` would load. `require.resolve` cannot find it in an ES-only package. */
export function packageEntry(folder: string): string {
  const manifest = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8")) as Record<
    string,
    unknown
  >;
  const pick = (target: unknown): string | undefined => {
    if (typeof target !== "object" || target === null)
      return typeof target === "string" ? target : undefined;
    const conditions = Object.entries(target).filter(([key]) =>
      /^(\.|node|import|default|\d+)$/.test(key),
    );
    return conditions.map(([, value]) => pick(value)).find(Boolean);
  };
  const entry = path.join(folder, pick(manifest.exports) ?? pick(manifest.main) ?? "index.js");
  if (isFolder(entry)) return path.join(entry, "index.js");
  return exists(entry) ? entry : `${entry}.js`;
}
