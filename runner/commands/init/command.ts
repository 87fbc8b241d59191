import { existsSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type { Checker, Table } from "../../../checker/checker.js";
import { STARTER_CHECKERS } from "../../../checker/registry.js";
import { unique } from "../../collections/collections.js";
import { Configs } from "../../config/config.js";
import { SetupError } from "../../errors/errors.js";
import { run } from "../../pipeline.js";
import { createFiles } from "../../system/write.js";
import type { Invocation } from "../../terminal/invocation.js";
import { outputFor } from "../../terminal/output.js";
import { commandName, print } from "../../terminal/print.js";
import { withProgress } from "../../terminal/progress.js";
import { fenced } from "../../text/markdown.js";
import { displayPath } from "../../text/paths.js";
import { shellWords } from "../../text/shell.js";
import { memberOf } from "./code.js";
import { existingTests } from "./existing.js";
import { inspectProject, type PythonProject } from "./project.js";

function configurationText(
  project: PythonProject,
  folder: string,
  include: readonly string[],
  checkers: readonly string[],
): string {
  const { roots, pythonVersion, environment, dependencies, configFiles, tables } = project;
  const list = (items: readonly string[]): string => {
    const quoted = items.map((item) => JSON.stringify(item));
    return quoted.join(", ").length > 80
      ? `[\n${quoted.map((item) => `  ${item},\n`).join("")}]`
      : `[${quoted.join(", ")}]`;
  };
  const table = (comment: string, content: Table): string | false =>
    Object.values(content).some((inner) => Object.keys(inner as Table).length > 0) &&
    `# ${comment}\n${stringify(content).trim()}`;
  const blocks = [
    `include = ${list(include)}\ncheckers = ${list(checkers)}`,
    `# Your own code, which the tests import without installing it.\npaths = ${list(roots.map((root) => displayPath(root, folder)))}`,
    "# Each checker runs with its own default rules, and may spell a type in its own way.\nextra-rules = false\nexact-types = []",
    environment && `# The tests see the packages of this environment.\npython = "${environment}"`,
    pythonVersion &&
      `# A list runs each test once for each version.\n[environment]\npython-version = "${pythonVersion}"`,
    !environment &&
      dependencies.length > 0 &&
      `# Installed for all tests, as locked in mdtest.lock.\n[project]\ndependencies = ${list(dependencies)}`,
    table("The tests are checked under your own settings.", { "config-files": configFiles }),
    table("Your own plugin.", tables),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function suiteText({ code }: PythonProject): string {
  const [{ module }, member] = [code, memberOf(code)];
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
  const {
    file: existing,
    chosen,
    known,
  } = new Configs({
    cwd: process.cwd(),
    checkers: flags.checker ?? STARTER_CHECKERS,
  }).forFolder(folder);
  const isChosen = (checker: Checker): boolean => chosen.some((choice) => choice.checker === checker);
  // The settings of the other type checkers are there for the day that one is tried.
  const project = inspectProject(
    folder,
    [...known.values()].filter((checker) => checker.reveals !== false || isChosen(checker)),
  );
  // A configuration of its own there would hold for the new suite too.
  const suites = existsSync(path.join(folder, "tests/typing/mdtest.toml")) ? "tests/types" : "tests/typing";
  const found = existingTests(folder, suites, project.configFiles.mypy);
  const include = unique([`${suites}/**/*.md`, ...found.suites.filter((glob) => !glob.startsWith(`${suites}/`))]);
  const [config, suite] = [path.join(folder, "mdtest.toml"), path.join(folder, suites, `${project.code.module}.md`)];
  const taken = [...(existing && path.dirname(existing) === folder ? [existing] : []), suite].find((file) =>
    existsSync(file),
  );
  if (taken !== undefined)
    throw new SetupError(`${displayPath(taken)} exists, and is never overwritten. Nothing was written`);
  const specs = chosen.map(({ spec }) => spec);
  createFiles([
    { file: config, text: configurationText(project, folder, include, specs) },
    { file: suite, text: suiteText(project) },
  ]);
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
  for (const advice of project.advice) print(`\n${advice}.`);
  for (const words of found.imports) {
    print(
      `\nThe project has type tests already. To bring them along, run this in its folder:\n  ${commandName()} import ${shellWords(words)}`,
    );
  }
  if (found.documents.length > 0) {
    print(
      `\nIts documentation has examples. To check them where they are:\n  ${commandName()} run ${shellWords(found.documents)} --preset docs`,
    );
  }
  print(`\nRun it again with \`${commandName()}\`, or on each save with \`${commandName()} --watch\`.`);
  return status;
}
