/** Lines from standard input, typed or piped. Input is touched only while a line is awaited. */
export class Answers {
  private unread = "";
  private ended = false;

  /** Gives undefined once the input has ended, or when `signal` aborts. */
  async next(signal: AbortSignal): Promise<string | undefined> {
    while (!this.unread.includes("\n") && !this.ended && !signal.aborted) await this.read(signal);
    if (signal.aborted || this.unread === "") return undefined;
    const [line = ""] = this.unread.split("\n", 1);
    this.unread = this.unread.slice(line.length + 1);
    return line.trim();
  }

  private read(signal: AbortSignal): Promise<void> {
    const { stdin } = process;
    this.ended = stdin.readableEnded || stdin.destroyed;
    if (this.ended) return Promise.resolve();
    return new Promise((resolve) => {
      const settle = (): void => {
        stdin.off("data", onData).off("end", onEnd).off("error", onEnd).pause();
        signal.removeEventListener("abort", settle);
        resolve();
      };
      const onData = (text: string): void => {
        this.unread += text;
        settle();
      };
      const onEnd = (): void => {
        this.ended = true;
        settle();
      };
      signal.addEventListener("abort", settle);
      stdin.setEncoding("utf8").on("data", onData).on("end", onEnd).on("error", onEnd).resume();
    });
  }
}
