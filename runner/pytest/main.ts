// The runner's side of the pytest plugin. Requests and replies are lines of JSON on the standard streams.
// Both sides ship in the same wheel, so the protocol is private and may change.

import { createInterface } from "node:readline";
import { visible } from "../../checker/drawing/visible.js";
import { Configs } from "../config/config.js";
import { Engine } from "../execute/engine.js";
import { engineOptionsOf } from "../pipeline.js";
import type { Report } from "../report/report.js";
import { remarks } from "../report/summary.js";
import { tuneForLongRun } from "../system/v8.js";
import type { Flags } from "../terminal/invocation.js";
import { describeError } from "../terminal/print.js";
import { runOptionsOf } from "../terminal/run-options.js";
import { plural } from "../text/spelling.js";
import { Catalogue } from "./catalogue.js";
import { itemsOf } from "./items.js";
import { Runs } from "./runs.js";

type Request =
  | { readonly ask: "suites"; readonly folder: string }
  | { readonly ask: "items"; readonly file: string }
  | { readonly ask: "kind"; readonly file: string }
  | {
      readonly ask: "run";
      readonly files: readonly string[];
      readonly keys: readonly string[];
      /** The suites and the folders of which pytest has selected every test. */
      readonly whole: { readonly files: readonly string[]; readonly folders: readonly string[] };
    }
  | { readonly ask: "update"; readonly keys: readonly string[] };

const stop = new AbortController();
const flags: Flags = { ...JSON.parse(process.argv[2] ?? "{}"), passWithNoTests: true };
const base = runOptionsOf({ args: [], flags, signal: stop.signal }, { show() {}, announce: (_, work) => work() });
const engine = new Engine(engineOptionsOf(base));
const catalogue = new Catalogue(new Configs(base.config), { ...base.plan, ...engine.provider.lookups });
const runs = new Runs(engine, { ...base, select: { ...base.select, planned: catalogue.planned } });

function send(reply: object): void {
  process.stdout.write(`${JSON.stringify(reply)}\n`);
}

function summaryOf(report: Report): object {
  const { known = 0 } = report.summary;
  const ofBaseline =
    known > 0
      ? [`${plural(known, "known failure")} matched the baseline. To see the details, add --mdtest-no-baseline`]
      : [];
  return {
    remarks: [...remarks({ ...report, tests: [] }), ...ofBaseline].map(visible),
    errors: report.errors.map(visible),
  };
}

async function answer(request: Request): Promise<object> {
  if (request.ask === "suites") return { suites: catalogue.suitesIn(request.folder) };
  if (request.ask === "items") return itemsOf(await catalogue.read(request.file));
  if (request.ask === "kind") return { isPage: (await catalogue.read(request.file)).suite.document !== undefined };
  const keys = new Set(request.keys);
  if (request.ask === "update") return summaryOf(await runs.update(keys));
  const updates = base.update !== undefined || flags.updateBaseline === true;
  const suites = await Promise.all(request.whole.files.map((file) => catalogue.read(file)));
  const whole = { suites, folders: request.whole.folders };
  return summaryOf(
    await runs.check({ files: request.files, keys, whole }, (key, result) => send({ key, ...result, updates })),
  );
}

/** The exit handlers then kill any checker that is left, and remove the temporary folders. */
function shutDown(): void {
  stop.abort();
  void engine.close().finally(() => process.exit());
}

tuneForLongRun();
for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, shutDown);
process.stdout.on("error", shutDown);
createInterface({ input: process.stdin })
  .on(
    "line",
    (line) => void answer(JSON.parse(line)).then(send, (error) => send({ error: describeError(error, false) })),
  )
  .on("close", shutDown);
