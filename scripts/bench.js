// Runs mdtest beside its peers and prints the ratios. Usage: npm run bench -- [--corpus FOLDER] [WORKLOAD…]
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import "./build.js";
import { WORKLOADS } from "./bench/workloads.js";
import { ROOT } from "./cli.js";

const { values, positionals } = parseArgs({ options: { corpus: { type: "string" } }, allowPositionals: true });
const corpus = path.resolve(values.corpus ?? path.join(ROOT, "../shared/corpus"));
const unknown = positionals.find((name) => !(name in WORKLOADS));
if (unknown !== undefined) throw new Error(`no workload ${unknown}: there are ${Object.keys(WORKLOADS).join(", ")}`);

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${process.platform}, Node ${process.version}\n`,
);
console.log("| Work | mdtest | Beside | Ratio |\n| --- | ---: | ---: | ---: |");
for (const [name, { run, needsCorpus }] of Object.entries(WORKLOADS)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  if (needsCorpus && !existsSync(corpus)) {
    console.log(`| ${name}: not run, since it needs --corpus | | | |`);
    continue;
  }
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), "bench-")));
  try {
    for (const { work, ours, theirs, unit = "s", faster } of await run(folder, corpus)) {
      const ratio = faster ? theirs / ours : ours / theirs;

      const cells = [ours, theirs].map((value) => `${value.toPrecision(3)} ${unit}`);

      console.log(`| ${[work, ...cells, `${ratio.toPrecision(3)}×${faster ? " faster" : ""}`].join(" | ")} |`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
