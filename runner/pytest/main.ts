// The runner's side of the pytest plugin. Requests and replies are lines of JSON on the standard streams.
// The plugin is always of the same release, so none of this is public.

import { createInterface } from "node:readline";
import { Configs } from "../config/config.js";
import { Engine } from "../execute/engine.js";
import { engineOptionsOf, type RunOptions, runOn } from "../pipeline.js";
import { remarks } from "../report/summary.js";
import { tuneForLongRun } from "../system/v8.js";
import type { Flags } from "../terminal/invocation.js";
import { describeError } from "../terminal/print.js";
import { runOptionsOf } from "../terminal/run-options.js";
import { Catalogue } from "./catalogue.js";
import { itemResult, itemsOf, keyOf } from "./items.js";

type Request =
  | { readonly ask: "suites"; readonly folder: string }
  | { readonly ask: "items"; readonly file: string }
  | { readonly ask: "run"; readonly files: readonly string[]; readonly keys: readonly string[] };

const stop = new AbortController();
const flags: Flags = { ...JSON.parse(process.argv[2] ?? "{}"), passWithNoTests: true };
const base = runOptionsOf({ args: [], flags, signal: stop.signal }, { show() {}, announce: (_, work) => work() });
const engine = new Engine(engineOptionsOf(base));
const catalogue = new Catalogue(new Configs(base.config), { ...base.plan, describePython: engine.provider.python });

function send(reply: object): void {
  process.stdout.write(`${JSON.stringify(reply)}\n`);
}

async function run(filters: readonly string[], keys: ReadonlySet<string>): Promise<object> {
  const options: RunOptions = {
    ...base,
    select: { ...base.select, filters, planned: catalogue.planned, keeps: (item) => keys.has(keyOf(item)) },
    onResult: (item, result) => send({ key: keyOf(item), ...itemResult(result) }),
  };
  const report = await runOn(engine, options);
  return { remarks: remarks({ ...report, tests: [] }), errors: report.errors };
}

async function answer(request: Request): Promise<object> {
  if (request.ask === "suites") return { suites: catalogue.suitesIn(request.folder) };
  if (request.ask === "run") return run(request.files, new Set(request.keys));
  return itemsOf(await catalogue.read(request.file));
}

/** Exit handlers end the checkers and remove their folders. */
function end(): void {
  stop.abort();
  void engine.close().finally(() => process.exit());
}

tuneForLongRun();
for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, end);
process.stdout.on("error", end);
createInterface({ input: process.stdin })
  .on(
    "line",
    (line) => void answer(JSON.parse(line)).then(send, (error) => send({ error: describeError(error, false) })),
  )
  .on("close", end);
