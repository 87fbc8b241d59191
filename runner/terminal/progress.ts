import type { Announce } from "../provide/uv.js";
import { writeStderr } from "./print.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
/** Shared by all instances, because a command such as `init` makes several runs that repeat the same work. */
const announced = new Set<string>();

/** Whether standard error is a terminal in which a line can be redrawn. */
export function hasProgressLine(): boolean {
  return process.stderr.isTTY && process.env.TERM !== "dumb";
}

/** A progress line on standard error. If that is not a terminal, only installs are printed, one on each line. */
export class Progress {
  readonly #live = hasProgressLine();
  readonly #tasks = new Map<string, number>();
  #text = "";
  #timer?: NodeJS.Timeout;
  #ticks = 0;

  readonly announce: Announce = async (what, work) => {
    if (!this.#live && !announced.has(what)) writeStderr(`${what}…\n`);
    announced.add(what);
    this.#tasks.set(what, performance.now());
    this.show(this.#text);
    try {
      return await work();
    } finally {
      this.#tasks.delete(what);
    }
  };

  show(text: string): void {
    this.#text = text;
    if (this.#live) this.#timer ??= setInterval(() => this.#draw(), 80).unref();
  }

  clear(): void {
    clearInterval(this.#timer);
    if (this.#ticks > 0) process.stderr.write("\r\x1b[K");
    [this.#timer, this.#ticks, this.#text] = [undefined, 0, ""];
  }

  #draw(): void {
    const tasks = [...this.#tasks].map(
      ([what, since]) => `${what} (${Math.floor((performance.now() - since) / 1000)} s)`,
    );
    const line = `${SPINNER[this.#ticks++ % SPINNER.length]} ${[this.#text, ...tasks].filter(Boolean).join(" · ")}`;
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }
}

/** Prints a line on standard error, over the progress line if there is one. */
export function printNotice(notice: string): void {
  writeStderr(`${hasProgressLine() ? "\r\x1b[K" : ""}${notice}\n`);
}

/** Shows progress for as long as the work takes. */
export async function withProgress<Result>(work: (progress: Progress) => Promise<Result>): Promise<Result> {
  const progress = new Progress();
  try {
    return await work(progress);
  } finally {
    progress.clear();
  }
}
