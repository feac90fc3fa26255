import type { Writer } from "../changes/writer.ts";
import type { Config } from "../config/load.ts";
import type { Settings } from "../config/settings.ts";
import { reason } from "../errors.ts";
import type { MetadataSource, PromptChoice, Sources } from "../importer/source.ts";
import type { ImportTask } from "../importer/task.ts";
import { LibraryFile } from "../library/library.ts";
import { exists } from "../system/files.ts";
import type { TagNames } from "../tags/names.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Terminal } from "../ui/terminal.ts";
import { EventBus } from "./bus.ts";
import type { Desk } from "./desk.ts";
import type { Command } from "./command.ts";
import { bundledPlugins, findPlugin, importPlugin } from "./loader.ts";
import { FaultProxy } from "./proxy.ts";
import { hostFor } from "./registration.ts";

export interface PluginState {
  readonly name: string;
  /** Why it is not running. */
  readonly fault?: string;
}

/** One run of the program: its config, its library, and all that its plugins have added. */
export class App {
  readonly settings: Settings;
  readonly library: LibraryFile;
  readonly proxy: FaultProxy;
  readonly bus: EventBus;
  readonly plugins: PluginState[] = [];
  readonly commands: { plugin: string; command: Command }[] = [];
  readonly extraTags = new Map<string, TagNames>();
  readonly importStages: ((task: ImportTask) => Promise<unknown>)[] = [];
  readonly sources: { plugin: string; source: MetadataSource; penalty: number }[] = [];
  readonly promptChoices: PromptChoice[] = [];
  readonly services = new Map<string, object>();
  readonly programs: { plugin: string; program: string; howToInstall: string }[] = [];
  /** The top-level config keys that plugins have read. */
  readonly configKeys = new Set<string>();
  /** Set once a change has failed, for the exit code. */
  hasFailures = false;
  private desk: Promise<Desk> | undefined;

  constructor(
    readonly config: Config,
    readonly terminal: Terminal,
    /** The command line, as the log shows it. */
    readonly commandLine: string,
  ) {
    this.settings = config.settings;
    this.library = new LibraryFile(this.settings, terminal);
    this.proxy = new FaultProxy(terminal, this.settings.raise_on_error);
    this.bus = new EventBus(this.proxy);
  }

  /** Loaded on first use, since most commands only read. */
  changes(): Promise<Desk> {
    return (this.desk ??= import("./desk.ts").then(({ Desk }) => new Desk(this)));
  }

  async allSources(): Promise<Sources> {
    const { PluginSources } = await import("./sources.ts");
    return new PluginSources(this);
  }

  async writer(): Promise<Writer> {
    return (await this.changes()).writer;
  }

  async loadPlugins(): Promise<void> {
    const { plugins, disabled_plugins, pluginpath, plugin_timeout } = this.settings;
    const names = [...new Set(plugins)].filter((name) => !disabled_plugins.includes(name));
    // Modules load side by side, and are set up in the user's order.
    const loading = names.map(async (name) => {
      const file = await findPlugin(name, pluginpath, this.config.folder);
      return file && this.proxy.run(name, () => importPlugin(file), plugin_timeout);
    });
    for (const [at, loaded] of (await Promise.allSettled(loading)).entries()) {
      const name = names[at] ?? "";
      try {
        if (loaded.status === "rejected") throw loaded.reason;
        const plugin = loaded.value;
        if (plugin) {
          const registration = hostFor(name, this);
          await this.proxy.run(name, () => plugin.setup(registration.host), plugin_timeout);
          registration.commit();
        }
        this.plugins.push({ name, fault: plugin ? undefined : this.reportUnknown(name) });
      } catch (error) {
        this.plugins.push({ name, fault: reason(error) });
        this.proxy.report(name, loaded.status === "rejected" ? "loading it" : "its setup", error);
      }
    }
    this.library.lacksPlugins = this.plugins.some(({ fault }) => fault !== undefined);
    await this.bus.emit("pluginload", {});
  }

  private reportUnknown(name: string): string {
    const isPython = this.settings.pluginpath.some((folder) => exists(`${folder}/${name}.py`));
    const fault = isPython
      ? "it is written in Python, and chard's plugins are JavaScript or TypeScript"
      : `there is no such plugin${didYouMean(name, bundledPlugins())}`;
    this.terminal.warn(`plugin ${name}: ${fault}`);
    return fault;
  }
}
