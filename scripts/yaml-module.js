import { parse } from "yaml";

/** A YAML file as an ES module, so that no run has to parse the default config. */
export function yamlModule(text) {
  return `export default ${JSON.stringify(parse(text, { version: "1.1" }))};`;
}
