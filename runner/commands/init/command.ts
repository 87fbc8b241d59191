import { existsSync } from "node:fs";
import path from "node:path";
import { STARTER_CHECKERS } from "../../../checker/registry.js";
import { unique } from "../../collections/collections.js";
import { type Config, Configs } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { findSuites } from "../../plan/find.js";
import { layoutOf } from "../../provide/project/layout.js";
import { PROJECT_FILES, SUITE_FOLDERS } from "../../suite/places.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { commandName, print } from "../../terminal/print.js";
import { displayPath, isWithin } from "../../text/paths.js";
import { shellWords } from "../../text/shell.js";
import { adopt } from "./adopt.js";
import { type Existing, existingTests } from "./existing.js";
import { startWithSuite } from "./first-suite.js";
import { startInPlace } from "./in-place.js";
import { refuseIfExists } from "./start.js";

function printNextSteps({ yamlImport, documents }: Existing): void {
  if (yamlImport) {
    print(
      `\nThe project has type tests in YAML. To convert them to Markdown, run this in the project's folder:\n  ${commandName()} import ${shellWords(yamlImport)}`,
    );
  }
  if (documents.length > 0) {
    print(
      `\nThe documentation has Python examples. To type-check them, run:\n  ${commandName()} run ${shellWords(documents)} --preset docs`,
    );
  }
  print(`\nRun the tests again with \`${commandName()}\`, or on each save with \`${commandName()} --watch\`.`);
}

/** A new config file would take over the tests below it. So inside a project that is set up, only another project gets one. */
function refuseIfSetUp(folder: string, { file, folder: above }: Config): void {
  if (file === undefined) return;
  if (above === folder) refuseIfExists(file);
  const isProject = PROJECT_FILES.some((name) => existsSync(path.join(folder, name)));
  const tests = [...findSuites([], above, new Configs({ cwd: above }), true).suites.keys()].filter((suite) =>
    isWithin(folder, suite),
  );
  if (isProject && tests.length === 0) return;
  throw new SetupError(
    `${displayPath(file)} already applies to this folder${tests[0] ? `, and has tests in it, such as ${displayPath(tests[0])}` : ""}. Nothing was written. To add tests here, list them in its \`include\``,
  );
}

export async function initCommand({ args: [place = "."], flags, signal }: Invocation): Promise<number> {
  const folder = path.resolve(place);
  const config = new Configs({ cwd: process.cwd(), checkers: flags.checker ?? STARTER_CHECKERS }).forFolder(folder);
  refuseIfSetUp(folder, config);
  // If tests/typing has its own configuration, that would apply to the new suites too, so they go elsewhere.
  const [usual, other] = SUITE_FOLDERS;
  const suites = existsSync(path.join(folder, usual, "mdtest.toml")) ? other : usual;
  const existing = existingTests(folder, suites);
  const include = unique([`${suites}/**/*.md`, ...existing.suites.filter((glob) => !glob.startsWith(`${suites}/`))]);
  const start = { layout: layoutOf(folder), config, suites, include, signal };
  const adoption = await adopt(start.layout, [...config.known.values()], flags.checker && config.chosen);
  const { report, advice } = await (adoption ? startInPlace(start, adoption) : startWithSuite(start));
  const status = (await outputFor({}))({ ...report, updates: [] });
  for (const sentence of advice) print(`\n${sentence}.`);
  printNextSteps(existing);
  return status;
}
