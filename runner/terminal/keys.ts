const CTRL_C = "\x03";

/** Single key presses from standard input, which may also be a pipe. */
export class Keys {
  readonly #waiting: string[] = [];
  #ended = false;
  #wake: () => void = () => {};

  readonly #onData = (text: string): void => {
    // In raw mode the terminal no longer turns Ctrl-C into a signal.
    if (text.includes(CTRL_C)) process.emit("SIGINT", "SIGINT");
    // An arrow key sends an escape sequence, whose letters must not be read as commands.
    for (const key of text.replace(/\x1b[[O][\d;]*[\w~]/g, "")) this.#waiting.push(key);
    this.#wake();
  };

  constructor(signal: AbortSignal) {
    if (process.stdin.isTTY) process.stdin.setRawMode(true);
    process.stdin.setEncoding("utf8").on("data", this.#onData);
    process.stdin.once("end", () => this.close()).on("error", () => this.close());
    signal.addEventListener("abort", () => this.close());
  }

  /** Returns undefined once the input has ended. */
  async next(): Promise<string | undefined> {
    while (this.#waiting.length === 0 && !this.#ended) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#waiting.shift();
  }

  /** Reads a line, showing it as it is typed. Returns undefined if the user presses Escape. */
  async line(prompt: string): Promise<string | undefined> {
    const typed: string[] = [];
    for (;;) {
      process.stdout.write(`\r\x1b[K${prompt}${typed.join("")}`);
      const key = await this.next();
      if (key === undefined || /[\r\n\x1b]/.test(key)) {
        process.stdout.write("\n");
        return key === "\r" || key === "\n" ? typed.join("") : undefined;
      }
      if (key === "\x7f" || key === "\b") typed.pop();
      else if (key >= " ") typed.push(key);
    }
  }

  close(): void {
    this.#ended = true;
    if (process.stdin.isTTY) process.stdin.setRawMode(false);
    process.stdin.off("data", this.#onData).pause();
    this.#wake();
  }
}
