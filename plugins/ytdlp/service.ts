// What `ytdlp` offers plugins that play rather than download. Faults are `UserError`s.
import type { ChildProcess } from "node:child_process";

/** All of this is what a stranger says. */
export interface Medium {
  readonly url: string;
  readonly title: string;
  readonly artist?: string;
  /** In seconds. */
  readonly length?: number;
  readonly thumbnail?: string;
  readonly isLive?: boolean;
}

/** Where the audio itself is. Such an address often expires, and may be tied to this machine. */
export interface Location {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
}

export interface MoreArguments {
  /** For yt-dlp, such as `["--proxy", address]`. They follow those of the config. */
  readonly args?: readonly string[];
  /** Leaves the owner's login out, which would open their private lists and keep a history. */
  readonly isAnonymous?: boolean;
}

export interface Ytdlp {
  /** The video or the playlist's videos at an http(s) address, or what a search for other text finds. */
  list(addressOrSearch: string, signal: AbortSignal, more?: MoreArguments): Promise<Medium[]>;
  locate(url: string, signal: AbortSignal, more?: MoreArguments): Promise<Location>;
  /** The words for `host.start` that send the best audio to stdout. */
  command(url: string, more?: MoreArguments): Promise<string[]>;
  /** Ends a process that was started by `command`, with all that it has started. */
  kill(process: ChildProcess): Promise<void>;
}

declare module "chard" {
  interface Services {
    ytdlp: Ytdlp;
  }
}
