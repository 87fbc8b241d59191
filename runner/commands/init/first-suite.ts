// Starts a project that has no type tests, with a snapshot of its API.

import path from "node:path";
import { declaredIn } from "../../provide/project/declared.js";
import { inspectProject } from "../../provide/project/inspect.js";
import type { Report } from "../../report/report.js";
import { createFiles } from "../../system/write.js";
import { commandName, print } from "../../terminal/print.js";
import { displayPath } from "../../text/paths.js";
import { configurationText } from "./configuration.js";
import { type Finding, findingsOf, findingsText } from "./findings.js";
import { publicPackagesOf, typedPackagesOf } from "./library.js";
import { withOwnCheckers } from "./own-checkers.js";
import { releasesFor, specFor } from "./releases.js";
import { firstRun, refuseIfExists, type Start, type Started } from "./start.js";

/** A suite with a snapshot of each package's API, which is still empty. */
function suiteText(packages: readonly string[]): string {
  const blocks = packages.map(
    (module) => `${packages.length > 1 ? `## \`${module}\`\n\n` : ""}<!-- api: ${module} -->`,
  );
  const about =
    "This is the public API as your users' checkers see it. A run fails when it changes, and `mdtest -u` accepts the change.";
  return `${["# The public API", about, ...blocks].join("\n\n")}\n`;
}

/** Writes the snapshots. Imports that the library cannot resolve go into the baseline first. */
async function runSuite({ signal }: Start, suite: string): Promise<Report> {
  const select = { filters: [suite] };
  const first = await firstRun({ select, signal });
  const findings: Finding[] = [];
  if (first.tests.some(({ failures }) => failures.some(({ kind }) => kind === "library")))
    await firstRun({
      select,
      baseline: { mode: "update" },
      onResult: (item, result) => findings.push(...findingsOf(item, result)),
      signal,
    });
  if (findings.length > 0) print(`${findingsText(findings, commandName())}\n\n`);
  return firstRun({ select, update: { mode: "reveals" }, signal });
}

export async function startWithSuite(start: Start): Promise<Started> {
  const { layout, config, suites, include } = start;
  const { folder } = layout;
  const project = inspectProject(
    layout,
    config.chosen.map(({ checker }) => checker),
  );
  const aboutCheckers: string[] = [];
  const choices = withOwnCheckers(config.chosen, layout, aboutCheckers);
  const declared = declaredIn(layout, aboutCheckers);
  const releases = releasesFor(choices, declared, aboutCheckers);
  const draft = {
    ...project,
    include,
    typedPackages: typedPackagesOf(layout),
    checkers: choices.map((choice) => specFor(choice, releases, declared)),
  };
  const [file, suite] = [path.join(folder, "mdtest.toml"), path.join(folder, suites, "api.md")];
  refuseIfExists(suite);
  createFiles([
    { file, text: configurationText(draft, folder) },
    { file: suite, text: suiteText(publicPackagesOf(layout)) },
  ]);
  print(`Wrote ${displayPath(file)} and ${displayPath(suite)}\n\n`);
  const report = await runSuite(start, suite);
  return { report, advice: [...project.advice, ...aboutCheckers] };
}
