import { existsSync } from "node:fs";
import path from "node:path";
import { STARTER_CHECKERS } from "../../../checker/registry.js";
import { unique } from "../../collections/collections.js";
import { Configs } from "../../config/config.js";
import { layoutOf } from "../../provide/project/layout.js";
import { SUITE_FOLDERS } from "../../suite/places.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { commandName, print } from "../../terminal/print.js";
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

export async function initCommand({ args: [place = "."], flags, signal }: Invocation): Promise<number> {
  const folder = path.resolve(place);
  const config = new Configs({ cwd: process.cwd(), checkers: flags.checker ?? STARTER_CHECKERS }).forFolder(folder);
  if (config.file !== undefined && config.folder === folder) refuseIfExists(config.file);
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
