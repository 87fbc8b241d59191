import { existsSync } from "node:fs";
import path from "node:path";
import { unique } from "../../collections/collections.js";
import type { RunOptions } from "../../pipeline.js";
import { splitFilter } from "../../plan/find.js";
import type { SelectOptions } from "../../plan/select.js";
import { colorsFor, wantsColor } from "../../report/style.js";
import { isSuiteFile } from "../../suite/places.js";
import type { Invocation } from "../../terminal/invocation.js";
import { Keys } from "../../terminal/keys.js";
import type { Output } from "../../terminal/output.js";
import { printError } from "../../terminal/print.js";
import { Progress } from "../../terminal/progress.js";
import { runOptionsOf } from "../../terminal/run-options.js";
import { displayPath } from "../../text/paths.js";
import { plural } from "../../text/spelling.js";
import { Changes, type Scope } from "../../watch/changes.js";
import { scopeOf } from "./scope.js";
import { type Request, WatchSession } from "./session.js";

const HELP = "a all · f failed · u update · p filter by file · t filter by name · q quit";
const CTRL_D = "\x04";

class Watch {
  readonly #session = new WatchSession();
  readonly #progress = new Progress();
  readonly #stop = new AbortController();
  readonly #keys = new Keys(this.#stop.signal);
  readonly #changes = new Changes(() => this.#wake(), printError);
  readonly #asked: { request: Request; reason: string }[] = [];
  #wake: () => void = () => {};
  #overrides: SelectOptions = {};
  #suites = new Set<string>();
  #scope?: Scope;
  #status = 0;

  constructor(
    private readonly invocation: Invocation,
    private readonly output: Output,
  ) {
    invocation.signal.addEventListener("abort", () => this.#quit());
  }

  /** Status lines go to standard error if a program reads the report from standard output. */
  #say(text: string): void {
    const stream = this.invocation.flags.reporter && !process.stdout.isTTY ? process.stderr : process.stdout;
    stream.write(`${colorsFor(wantsColor(stream)).dim(text)}\n`);
  }

  #quit(): void {
    this.#stop.abort();
    this.#wake();
  }

  #options(): RunOptions {
    const options = runOptionsOf({ ...this.invocation, signal: this.#stop.signal }, this.#progress);
    return { ...options, select: { ...options.select, ...this.#overrides } };
  }

  async #run(request: Request): Promise<void> {
    const started = performance.now();
    const options = this.#options();
    try {
      if (!request.filters || !this.#scope) {
        ({ suites: this.#suites, scope: this.#scope } = scopeOf(options.config, options.select?.filters ?? []));
      }
      const inputs = unique([...this.#scope.inputs, ...(await this.#session.prepare(options, request))]);
      this.#scope = { ...this.#scope, inputs };
      await this.#changes.follow(this.#scope);
      const report = await this.#session.run(options, request);
      this.#progress.clear();
      if (this.#stop.signal.aborted) return;
      for (const { file } of report.updates) this.#changes.accept(path.resolve(file));
      const status = this.output(report, (performance.now() - started) / 1000);
      this.#status = this.#session.failures.length > 0 ? 1 : status;
    } finally {
      this.#progress.clear();
    }
  }

  #requestFor(changed: readonly string[]): Request {
    if (changed.some((file) => !isSuiteFile(file) && !file.endsWith(".snap"))) return { fresh: true };
    const { select, config } = this.#options();
    const hasLines = select?.filters?.some((filter) => splitFilter(filter, config.cwd).line !== undefined);
    const isOnlySuite = (file: string): boolean => this.#suites.has(file) && !this.#session.included.has(file);
    const onlyEdits = !hasLines && changed.every((file) => isOnlySuite(file) && existsSync(file));
    return { filters: onlyEdits ? changed : undefined, onlyNews: true };
  }

  async #readKeys(): Promise<void> {
    for (let key = await this.#keys.next(); key !== undefined; key = await this.#keys.next()) {
      await this.#onKey(key);
      this.#wake();
    }
  }

  async #onKey(key: string): Promise<void> {
    switch (key) {
      case "q":
      case CTRL_D:
        return this.#quit();
      case "a":
        this.#overrides = {};
        return this.#ask({ fresh: true }, "Running all tests");
      case "r":
      case "\r":
        return this.#ask({ fresh: true }, "Running all tests");
      case "f":
        return this.#askFailed();
      case "u":
        return this.#ask({ update: { mode: "reveals" } }, "Updating");
      case "p":
      case "t":
        return this.#askFilter(key);
      case "h":
        return this.#say(HELP);
    }
  }

  #ask(request: Request, reason: string): void {
    this.#asked.push({ request, reason });
  }

  #askFailed(): void {
    const filters = unique(this.#session.failures.map(({ file, line }) => `${file}:${line}`));
    if (filters.length > 0) this.#ask({ filters, fresh: true }, "Running the failed tests");
    else this.#say("No test has failed");
  }

  async #askFilter(key: "p" | "t"): Promise<void> {
    const text = (await this.#keys.line(key === "p" ? "Part of a path: " : "Part of a test's name: "))?.trim();
    if (text === undefined) return;
    const filters = text === "" ? this.invocation.args : [text];
    this.#overrides = { ...this.#overrides, ...(key === "p" ? { filters } : { testName: text || undefined }) };
    this.#ask({}, text === "" ? "The filter is off" : `Filter: ${text}`);
  }

  #next(): { request: Request; reason: string } | undefined {
    const asked = this.#asked.shift();
    const changed = asked ? [] : this.#changes.take();
    const [first] = changed;
    if (first === undefined) return asked;
    const more = changed.length > 1 ? ` and ${plural(changed.length - 1, "other file")}` : "";
    return { request: this.#requestFor(changed), reason: `Changed: ${displayPath(first)}${more}` };
  }

  #sayWaiting(): void {
    const { length } = this.#session.failures;
    if (!this.#stop.signal.aborted)
      this.#say(`\nWatching for changes${length > 0 ? `, with ${plural(length, "failed test")}` : ""}. ${HELP}`);
  }

  async loop(): Promise<number> {
    void this.#readKeys();
    try {
      await this.#run({});
      this.#sayWaiting();
      while (!this.#stop.signal.aborted) {
        const next = this.#next();
        if (!next) {
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
          continue;
        }
        this.#say(`\n${"─".repeat(4)} ${next.reason}\n`);
        await this.#run(next.request).catch((error) => {
          this.#status = 2;
          return printError(error);
        });
        this.#sayWaiting();
      }
      return this.#status;
    } finally {
      this.#keys.close();
      await Promise.all([this.#changes.close(), this.#session.close()]);
    }
  }
}

export function watchCommand(invocation: Invocation, output: Output): Promise<number> {
  return new Watch(invocation, output).loop();
}
