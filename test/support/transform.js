import { transformSync } from "esbuild";
import { yamlModule } from "../../scripts/yaml-module.js";

export default {
  process(source, file) {
    if (file.endsWith(".yaml"))
      return { code: yamlModule(source).replace("export default", "module.exports =") };
    return transformSync(source, {
      loader: "ts",
      format: "esm",
      target: "node20",
      supported: { "import-attributes": true },
      sourcefile: file,
      sourcemap: "inline",
    });
  },
};
