import { existsSync } from "node:fs";
import path from "node:path";
import { STARTER_CHECKERS } from "../../../checker/registry.js";
import { Configs } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { run } from "../../pipeline.js";
import { writeAtomically } from "../../system/write.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { commandName, print } from "../../terminal/print.js";
import { withProgress } from "../../terminal/progress.js";
import { fenced } from "../../text/markdown.js";
import { displayPath } from "../../text/paths.js";
import { inspectProject, type PythonProject } from "./project.js";

const SUITES = "tests/typing";

function configurationText(
  { root, pythonVersion, environment, dependencies }: PythonProject,
  checkers: readonly string[],
): string {
  const list = (items: readonly string[]): string => `[${items.map((item) => JSON.stringify(item)).join(", ")}]`;
  const blocks = [
    `include = ["${SUITES}/**/*.md"]\ncheckers = ${list(checkers)}`,
    `# Your own code, which the tests import without installing it.\npaths = ${list([root])}`,
    "# Each checker runs with its own default rules.\nextra-rules = false",
    environment && `# The tests see the packages of this environment.\npython = "${environment}"`,
    pythonVersion && `[environment]\npython-version = "${pythonVersion}"`,
    !environment &&
      dependencies.length > 0 &&
      `# Installed for all tests, as locked in mdtest.lock.\n[project]\ndependencies = ${list(dependencies)}`,
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function suiteText({ module, member }: PythonProject): string {
  const reveal = member === undefined ? `${module}.__name__)  # revealed: str` : `${module}.${member})  # revealed:`;
  const blocks = [
    `# The types of \`${module}\``,
    "Each section with code is a test, and every checker in `mdtest.toml` runs it.",
    "## What a checker infers",
    "`# revealed:` asserts a type. Leave the type out, and `mdtest -u` fills it in.",
    fenced(`import ${module}\n\nreveal_type(${reveal}`, "py"),
    "## What a checker refuses",
    "`# error:` asserts a mistake, under any checker's code for it. An error with no assertion fails the test.",
    fenced(`import ${module}\n\nsize: int = ${module}.__name__  # error: [invalid-assignment]`, "py"),
  ];
  return `${blocks.join("\n\n")}\n`;
}

export async function initCommand({ args: [place = "."], flags, signal }: Invocation): Promise<number> {
  const folder = path.resolve(place);
  const { file: existing, chosen } = new Configs({
    cwd: process.cwd(),
    checkers: flags.checker ?? STARTER_CHECKERS,
  }).forFolder(folder);
  const project = inspectProject(folder);
  const [config, suite] = [path.join(folder, "mdtest.toml"), path.join(folder, SUITES, `${project.module}.md`)];
  const taken = [...(existing && path.dirname(existing) === folder ? [existing] : []), suite].find((file) =>
    existsSync(file),
  );
  if (taken !== undefined)
    throw new SetupError(`${displayPath(taken)} exists, and is never overwritten. Nothing was written`);
  writeAtomically(
    config,
    configurationText(
      project,
      chosen.map(({ spec }) => spec),
    ),
  );
  writeAtomically(suite, suiteText(project));
  print(`Wrote ${displayPath(config)} and ${displayPath(suite)}\n\n`);

  const report = await withProgress(({ announce }) =>
    run({
      config: { cwd: process.cwd() },
      select: { filters: [suite] },
      provide: { upgradeLocks: true, announce },
      update: { mode: "reveals" },
      signal,
    }),
  );
  const status = (await outputFor({}))({ ...report, updates: [] });
  print(`\nRun it again with \`${commandName()}\`, or on each save with \`${commandName()} --watch\`.`);
  return status;
}
