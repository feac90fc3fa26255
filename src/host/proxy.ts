import { AsyncLocalStorage } from "node:async_hooks";
import { Interrupted, isPluginError, PluginError, reason } from "../errors.ts";
import type { Found } from "../importer/source.ts";
import type { Logger } from "../system/log.ts";

/** After this many failed lookups in a row, a source is not asked again in this run. */
const PATIENCE = 3;
const LOOKUP = "its lookup";

/**
 * Every call into a plugin passes through here, so that a plugin's fault costs one warning. It is
 * no sandbox: a plugin runs with all the user's rights.
 */
export class FaultProxy {
  private readonly running = new AsyncLocalStorage<string>();
  private readonly reported = new Set<string>();
  private readonly failures = new Map<string, number>();
  private readonly awaited = new Set<(error: Error) => void>();

  constructor(
    private readonly log: Logger,
    private readonly raises: boolean,
  ) {}

  /** Warns of a fault, once for each part of each plugin. With `raise_on_error`, throws it. */
  report(plugin: string, part: string, error: unknown): void {
    if (error instanceof Interrupted) throw error;
    const fault = this.blame(plugin, part, error);
    if (this.raises) throw fault;
    // A fault that came through another plugin's service is that plugin's, and may be known.
    const culprit = /^plugin (.+?): /.exec(fault.message)?.[1] ?? plugin;
    const key = culprit === plugin ? `${plugin} ${part}` : `${culprit} ${LOOKUP}`;
    this.log[this.reported.has(key) ? "debug" : "warn"](fault.message);
    if (!this.reported.has(key) && error instanceof Error) this.log.debug(error.stack ?? "");
    this.reported.add(key);
  }

  blame(plugin: string, part: string, error: unknown): PluginError {
    if (isPluginError(error)) return error;
    const [cause] = reason(error).split("\n");
    return new PluginError(`plugin ${plugin}: ${part} failed: ${cause}`, { cause: error });
  }

  /** For a call whose result is needed: a fault is reported, and then thrown under the plugin's name. */
  demand<T>(plugin: string, part: string, call: () => T): T {
    try {
      const result = this.running.run(plugin, call);
      if (result instanceof Promise)
        throw new Error("it must give its result at once, not a promise");
      return result;
    } catch (error) {
      this.report(plugin, part, error);
      throw new Error(`plugin ${plugin}: ${reason(error)}`, { cause: error });
    }
  }

  /** For a call that the work can do without. Gives undefined after a fault. */
  async attempt<T>(
    plugin: string,
    part: string,
    call: () => T,
    seconds?: number,
  ): Promise<Awaited<T> | undefined> {
    try {
      return await this.run(plugin, call, seconds);
    } catch (error) {
      this.report(plugin, part, error);
      return undefined;
    }
  }

  /** Runs a call as the plugin's, and lets it throw. It also throws if the call can never end. */
  async run<T>(plugin: string, call: () => T, seconds?: number): Promise<Awaited<T>> {
    let giveUp: (error: Error) => void = () => undefined;
    const givenUp = new Promise<never>((_, reject) => (giveUp = reject));
    const timer = seconds
      ? setTimeout(() => giveUp(new Error(`no answer in ${seconds} s`)), seconds * 1000)
      : undefined;
    this.awaited.add(giveUp);
    try {
      return await Promise.race([this.running.run(plugin, call), givenUp]);
    } finally {
      this.awaited.delete(giveUp);
      clearTimeout(timer);
    }
  }

  /**
   * Gathers what a lookup finds within its time. What it yielded before a fault is kept. `isWhole`
   * is false after a fault, and for a source that is being rested.
   */
  async collect<T>(
    plugin: string,
    lookUp: (signal: AbortSignal) => Found<T>,
    seconds: number,
    /** Ends the wait at once. */
    interruption?: AbortSignal,
  ): Promise<{ found: T[]; isWhole: boolean }> {
    const found: T[] = [];
    if (this.isResting(plugin)) return { found, isWhole: false };
    const controller = new AbortController();
    const gather = async (): Promise<true> => {
      for await (const value of (await lookUp(controller.signal)) ?? []) {
        if (controller.signal.aborted) break;
        if (found.push(value) > 10_000) throw new Error("it gave more than 10,000 results");
      }
      return true;
    };
    const interrupted = new Promise<never>((_, reject) => {
      interruption?.addEventListener("abort", () => reject(new Interrupted()), {
        signal: controller.signal,
      });
    });
    interruption?.throwIfAborted();
    const waiting = this.attempt(
      plugin,
      LOOKUP,
      () => Promise.race([gather(), interrupted]),
      seconds,
    );
    const isWhole = (await waiting.finally(() => controller.abort())) ?? false;
    // An empty answer proves little: a source gives one for an id that is not its own.
    if (!isWhole || found.length > 0)
      this.failures.set(plugin, isWhole ? 0 : (this.failures.get(plugin) ?? 0) + 1);
    if (this.failures.get(plugin) === PATIENCE)
      this.log.debug(`plugin ${plugin} keeps failing, and is not asked again`);
    return { found, isWhole };
  }

  isResting(plugin: string): boolean {
    return (this.failures.get(plugin) ?? 0) >= PATIENCE;
  }

  /**
   * Catches what plugins leave behind: a rejected promise that no one awaits, a throw in a timer,
   * a promise that nothing will ever settle. Faults that are no plugin's go to `fatal`.
   */
  watchProcess(fatal: (error: unknown) => void): void {
    const onStray = (error: unknown): void => {
      const plugin = this.running.getStore();
      try {
        if (plugin === undefined) throw error;
        this.report(plugin, "its work in the background", error);
      } catch (raised) {
        fatal(raised);
      }
    };
    process.on("unhandledRejection", onStray).on("uncaughtException", onStray);
    process.on("beforeExit", () => {
      const innermost = [...this.awaited].at(-1);
      if (innermost)
        setImmediate(innermost, new Error("it waits for something that can never happen"));
    });
  }
}
