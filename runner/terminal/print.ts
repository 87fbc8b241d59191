import { visible } from "../../checker/drawing/visible.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Announce } from "../provide/uv.js";
import { colorsFor, indent, wantsColor } from "../report/style.js";

export function print(text: string): void {
  process.stdout.write(text.endsWith("\n") || text === "" ? text : `${text}\n`);
}

export async function printError(error: unknown): Promise<void> {
  const colors = colorsFor(wantsColor(process.stderr));
  const place = error instanceof SetupError ? error.place : undefined;
  const known = error instanceof SetupError || (error as NodeJS.ErrnoException | undefined)?.syscall !== undefined;
  const where = place ? `${place.file}:${place.line}: ` : known ? "" : "mdtest has a bug: ";
  const detail = !known && process.env.MDTEST_DEBUG && error instanceof Error ? error.stack : undefined;
  let text = `${colors.bold(colors.red("error:"))} ${visible(where + (detail ?? messageOf(error)))}\n`;
  if (place?.source) text += `\n${indent(`${colors.dim(`${place.line} │`)} ${visible(place.source.slice(0, 200))}`)}\n`;
  process.stderr.write(text);
}

/** What the user types to run mdtest. */
export function commandName(): string {
  return process.env.npm_lifecycle_event === "mdtest" ? "npm run mdtest --" : "mdtest";
}

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

/** One line on standard error that shows the work in hand. In a pipe, only installs are told, a line each. */
export class Progress {
  readonly #live = process.stderr.isTTY && process.env.TERM !== "dumb";
  readonly #tasks = new Map<string, number>();
  #text = "";
  #timer?: NodeJS.Timeout;
  #ticks = 0;

  readonly announce: Announce = async (what, work) => {
    if (!this.#live) process.stderr.write(`${what}…\n`);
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

/** Shows progress for as long as the work takes. */
export async function withProgress<Result>(work: (progress: Progress) => Promise<Result>): Promise<Result> {
  const progress = new Progress();
  try {
    return await work(progress);
  } finally {
    progress.clear();
  }
}
