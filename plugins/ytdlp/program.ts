// Running yt-dlp.
import { createInterface } from "node:readline";
import { findProgram, type Host, oneLine, publish, reason, removeFile, UserError } from "chard";
import { parseInfo, type Read } from "./info.ts";
import { killTree } from "./process-tree.ts";
import type { MoreArguments } from "./service.ts";
import { INSTALL, type Settings } from "./settings.ts";

export const BEST_AUDIO = ["--format", "bestaudio/best", "--no-playlist"];
const MOST_ENTRIES = 5000;
const MOST_OUTPUT = 64 * 2 ** 20;
/** yt-dlp refuses a file that does not start so, and takes a second such line for a comment. */
const COOKIES_HEADING = "# Netscape HTTP Cookie File\n";
const OFFLINE = /name resolution|network is unreachable|getaddrinfo failed/i;
/** YouTube's refusals of the whole session. Trying further videos would only prolong them. */
const BLOCKS: readonly (readonly [RegExp, string])[] = [
  [
    /not a bot|requiring a captcha/i,
    "YouTube asks for proof that you are no bot; set ytdlp.cookies",
  ],
  [/isn.t available, try again later/i, "YouTube's rate limit is reached; try again in an hour"],
];
/** What comes of a yt-dlp that is too old, or cannot solve YouTube's challenges. Its warnings are off. */
const NO_FORMAT = /\[youtube\].*(requested format is not available|no video formats found)/i;

const outage = (message: string): UserError =>
  Object.assign(new UserError(message), { isOutage: true });

export function explain(complaint: string): UserError {
  if (/\bDRM\b/.test(complaint))
    return new UserError("it is protected by DRM, which chard leaves alone");
  const block = BLOCKS.find(([pattern]) => pattern.test(complaint));
  if (block) return outage(block[1]);
  if (NO_FORMAT.test(complaint))
    return new UserError("YouTube gave yt-dlp no audio; update yt-dlp, and install Deno for it");
  const cause = oneLine(complaint)
    .replace(/^(ERROR|yt-dlp: error): /, "")
    .replace(/ \(caused by .*|; please report this issue.*/, "")
    .slice(0, 300);
  return OFFLINE.test(cause) ? outage(`yt-dlp: ${cause}`) : new UserError(`yt-dlp: ${cause}`);
}

export class Program {
  constructor(
    private readonly host: Host,
    readonly settings: Settings,
    private readonly more: MoreArguments = {},
  ) {}

  /** `cookies` is a copy, since yt-dlp writes its file anew at each exit, and may be killed at that. */
  async words(
    args: readonly string[],
    target: string,
  ): Promise<{ words: string[]; cookies?: string }> {
    const { program, cookies: original, args: own } = this.settings;
    if (!findProgram(program)) throw outage(`${program} is not installed; ${INSTALL}`);
    const { args: more = [], isAnonymous } = this.more;
    const cookies = original && !isAnonymous ? this.host.workFile(".txt") : undefined;
    if (original && cookies)
      await publish(cookies, COOKIES_HEADING + this.host.readText(original), { isSecret: true });
    const words = [program, "--ignore-config", "--no-warnings", ...own];
    if (cookies) words.push("--cookies", cookies);
    // The config's own arguments may name cookies too.
    if (isAnonymous) words.push("--no-cookies", "--no-cookies-from-browser");
    return { words: [...words, ...more, ...args, "--", target], cookies };
  }

  /** `hear` gets each line of output. If it throws, yt-dlp is stopped. */
  async run(
    args: readonly string[],
    target: string,
    signal: AbortSignal,
    hear: (line: string) => void,
  ): Promise<void> {
    signal.throwIfAborted();
    const { words, cookies } = await this.words(args, target);
    const { process: child, done } = await this.host.start(words);
    child.stdin?.end();
    let stopped: { why: unknown; killed?: Promise<void> } | undefined;
    const stop = (why: unknown): void => {
      const id = child.exitCode === null && child.signalCode === null ? child.pid : undefined;
      stopped ??= { why, killed: id ? killTree(this.host, id) : undefined };
    };
    const abort = (): void => stop(signal.reason);
    const { timeout } = this.settings;
    const timer = setTimeout(
      () => stop(new UserError(`yt-dlp took over ${timeout} s (ytdlp.timeout)`)),
      Math.min(timeout * 1000, 2 ** 31 - 1),
    );
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();

    let [complaint, size] = ["", 0];
    // Which of the two gets the progress differs between versions.
    for (const input of [child.stdout, child.stderr].filter((it) => it !== null)) {
      input.on("data", (chunk: Buffer) => {
        if ((size += chunk.length) > MOST_OUTPUT) stop(new UserError("yt-dlp printed over 64 MiB"));
      });
      createInterface({ input }).on("line", (line) => {
        if (/^(ERROR|yt-dlp: error): /.test(line)) complaint = line.slice(0, 2000);
        try {
          if (!stopped) hear(line);
        } catch (error) {
          stop(error);
        }
      });
    }
    const failure = await done.then(() => undefined, reason);
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
    await stopped?.killed;
    if (cookies) removeFile(cookies);
    if (stopped) throw stopped.why;
    signal.throwIfAborted();
    if (failure) throw complaint ? explain(complaint) : new UserError(failure);
  }

  reader(signal: AbortSignal): Read {
    return async (target, most) => {
      const range = ["--playlist-items", `1:${most ?? MOST_ENTRIES + 1}`];
      let json = "";
      await this.run(
        [...BEST_AUDIO, "--flat-playlist", "--dump-single-json", ...range],
        target,
        signal,
        (line) => (json = line.startsWith("{") ? line : json),
      );
      const info = parseInfo(json);
      if ((info.entries?.length ?? 0) <= MOST_ENTRIES) return info;
      throw new UserError(`the playlist is over the limit of ${MOST_ENTRIES} entries`);
    };
  }
}
