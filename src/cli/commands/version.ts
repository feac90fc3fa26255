import { version as number } from "../../../package.json";
import { declare } from "../declare.ts";

export const version = declare({
  name: "version",
  describe: "show the version and the loaded plugins",
  run({ plugins, terminal }) {
    const loaded = plugins.filter(({ fault }) => fault === undefined).map(({ name }) => name);
    terminal.printAll([
      `chard version ${number}`,
      `Node version ${process.versions.node}`,
      loaded.length > 0 ? `plugins: ${loaded.sort().join(", ")}` : "no plugins loaded",
    ]);
  },
});
