// Starts a project with the type tests that it has.

import path from "node:path";
import { globSync } from "tinyglobby";
import { nameOf } from "../../provide/project/declared.js";
import type { Report } from "../../report/report.js";
import { baselineFile } from "../../suite/places.js";
import { createFiles } from "../../system/write.js";
import { commandName, print } from "../../terminal/print.js";
import { displayPath } from "../../text/paths.js";
import type { Adoption } from "./adopt.js";
import { configurationText, type Draft } from "./configuration.js";
import { type Finding, findingsOf, findingsText, harnessAdvice, setUpText } from "./findings.js";
import { markedFilesIn } from "./marks.js";
import { firstRun, refuseIfExists, rewriteConfiguration, type Start, type Started } from "./start.js";

/** The dependencies that could not be installed because they have to be built. */
function withoutWheels({ tests }: Report, dependencies: readonly string[]): string[] {
  const message = tests.flatMap(({ failures }) => failures).find(({ kind }) => kind === "dependencies")?.message ?? "";
  const reason = message.replace(/\s+/g, " ");
  const names = [...reason.matchAll(/(?<![\w.-])([\w.-]+)(?:[<>=!~]\S{0,200})? ha(?:s|ve) no (?:usable )?wheels/g)].map(
    ([, name = ""]) => nameOf(name),
  );
  return dependencies.filter((line) => names.includes(nameOf(line)));
}

/** Runs the tests and records their failures. A package that would have to be built is left out, since a build runs its code. */
async function recordFailures(start: Start, draft: Draft): Promise<Started> {
  const {
    layout: { folder },
    signal,
  } = start;
  const findings: Finding[] = [];
  const report = await firstRun({
    select: { filters: [folder] },
    baseline: { mode: "update" },
    onResult: (item, result) => findings.push(...findingsOf(item, result)),
    signal,
  });
  const unbuilt = withoutWheels(report, draft.dependencies);
  if (unbuilt.length === 0) {
    if (findings.length > 0) print(`${findingsText(findings, commandName())}\n\n`);
    return { report, advice: [] };
  }
  const smaller = { ...draft, dependencies: draft.dependencies.filter((line) => !unbuilt.includes(line)) };
  rewriteConfiguration(folder, draft, smaller);
  const again = await recordFailures(start, smaller);
  const sentence = `There is no wheel of ${unbuilt.join(", ")}, so the tests run without it. To build it from source, add it to \`project.dependencies\` and set \`allow-builds = true\` in mdtest.toml`;
  return { ...again, advice: [sentence, ...again.advice] };
}

function snapshotOffer({
  layout: {
    codes: [code],
    folder,
  },
  suites,
}: Start): string[] {
  const file = displayPath(path.join(folder, suites, "api.md"));
  return code
    ? [
        `To also test the whole public API, write \`<!-- api: ${code.module} -->\` in a new file ${file}, and run \`${commandName()} -u\``,
      ]
    : [];
}

export async function startInPlace(start: Start, adoption: Adoption): Promise<Started> {
  const {
    layout: { folder },
    config,
    suites,
    include,
  } = start;
  const file = path.join(folder, "mdtest.toml");
  refuseIfExists(baselineFile({ ...config, folder }));
  const readmes = globSync(`${suites}/**/README.md`, { cwd: folder }).map((name) => `!${name}`);
  const marks = markedFilesIn(
    adoption.places,
    adoption.plans.map(({ use }) => use.checker.name),
  );
  const draft = {
    ...adoption.draft,
    include: [...adoption.draft.include, ...include, ...readmes],
    marks,
  };
  createFiles([{ file, text: configurationText(draft, folder) }]);
  print(`${setUpText(adoption, folder)}\n\nWrote ${displayPath(file)}\n\n`);
  const { report, advice } = await recordFailures(start, draft);
  return { report, advice: [...adoption.advice, ...advice, ...harnessAdvice(adoption), ...snapshotOffer(start)] };
}
