// Runs mdtest beside its peers and prints the ratios. Usage: npm run bench -- [--SOURCE FOLDER…] [WORKLOAD…]
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import "./build.js";
import { api } from "./bench/api.js";
import { coverage } from "./bench/coverage.js";
import { editor } from "./bench/editor.js";
import { cold, conformance, django, plugin, returns } from "./bench/imported.js";
import { numpy } from "./bench/in-place.js";
import { manual } from "./bench/manual.js";
import { floor, launcher, long, scale, sections, server, small, watch } from "./bench/suites.js";
import { ROOT } from "./cli.js";

/** @type {Record<string, [import("./bench/subjects.js").Workload, ("corpus" | "typing" | "django-stubs" | "click")?]>} */
const WORKLOADS = {
  floor: [floor, "corpus"],
  conformance: [conformance, "typing"],
  returns: [returns, "corpus"],
  cold: [cold, "corpus"],
  plugin: [plugin, "corpus"],
  django: [django, "django-stubs"],
  numpy: [numpy],
  sections: [sections],
  small: [small],
  server: [server],
  long: [long],
  launcher: [launcher],
  watch: [watch],
  editor: [editor],
  manual: [manual],
  coverage: [coverage, "click"],
  api: [api, "click"],
  scale: [scale, "corpus"],
};

const { values, positionals } = parseArgs({
  options: {
    corpus: { type: "string", default: path.join(ROOT, "../shared/corpus") },
    typing: { type: "string" },
    "django-stubs": { type: "string" },
    click: { type: "string" },
  },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !(name in WORKLOADS));
if (unknown !== undefined) throw new Error(`no workload ${unknown}: there are ${Object.keys(WORKLOADS).join(", ")}`);

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${process.platform}, Node ${process.version}\n`,
);
console.log("| Work | mdtest | Beside | Ratio |\n| --- | ---: | ---: | ---: |");
for (const [name, [run, flag]] of Object.entries(WORKLOADS)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  const source = (flag && values[flag]) ?? "";
  if (flag && !existsSync(source)) {
    console.log(`| ${name}: not run, since it needs --${flag} | | | |`);
    continue;
  }
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), "bench-")));
  try {
    for (const { work, ours, theirs, unit = "s", faster } of await run(folder, path.resolve(source))) {
      const ratio = faster ? theirs / ours : ours / theirs;

      const cells = [ours, theirs].map((value) => `${value < 1000 ? value.toPrecision(3) : Math.round(value)} ${unit}`);

      console.log(`| ${[work, ...cells, `${ratio.toPrecision(3)}×${faster ? " faster" : ""}`].join(" | ")} |`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
