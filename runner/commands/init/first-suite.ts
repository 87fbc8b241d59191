// Starts a project that has no type tests.

import path from "node:path";
import type { Checker } from "../../../checker/checker.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { PythonSource, type Statement } from "../../../checker/python/source.js";
import { unique } from "../../collections/collections.js";
import type { Code } from "../../provide/project/code.js";
import { createFiles } from "../../system/write.js";
import { print } from "../../terminal/print.js";
import { fenced } from "../../text/markdown.js";
import { displayPath } from "../../text/paths.js";
import { configurationText, type Draft } from "./configuration.js";
import { withOwnCheckers } from "./own-checkers.js";
import { inspectProject } from "./project.js";
import { firstRun, refuseIfExists, rewriteConfiguration, type Start, type Started } from "./start.js";

/** A public function or class of the module. */
function memberOf({ file }: Code): string | undefined {
  const top = new PythonSource(readRegularFile(file, "utf8")).statements.filter(({ parent }) => !parent);
  const namesOf = (kind: Statement["kind"]): string[] =>
    top.flatMap((statement) => (statement.kind === kind && statement.node.childForFieldName("name")?.text) || []);
  return [...namesOf("function"), ...namesOf("class")].find((name) => !name.startsWith("_"));
}

function suiteText(code: Code): string {
  const [{ module }, member] = [code, memberOf(code)];
  const reveal = member === undefined ? `${module}.__name__)  # revealed: str` : `${module}.${member})  # revealed:`;
  const blocks = [
    `# The types of \`${module}\``,
    "Each section with code is a test, and every checker in `mdtest.toml` runs it.",
    "## What a checker infers",
    "`# revealed:` asserts a type. Leave the type out, and `mdtest -u` fills it in.",
    fenced(`import ${module}\n\nreveal_type(${reveal}`, "py"),
    "## What a checker rejects",
    "`# error:` asserts an error. You can use any checker's code for it. An error without an assertion fails the test.",
    fenced(`import ${module}\n\nsize: int = ${module}.__name__  # error: [invalid-assignment]`, "py"),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/**
 * A project's config file may silence a checker in its tests folder. No test could fail there, so that file is dropped
 * and the suite runs again.
 */
async function runSuite(start: Start, draft: Draft, suite: string): Promise<Started> {
  const report = await firstRun({ select: { filters: [suite] }, update: { mode: "reveals" }, signal: start.signal });
  const silenced = unique(
    report.tests
      .filter(
        ({ checker, failures }) =>
          checker in draft.configFiles && failures.length > 0 && failures.every(({ kind }) => kind === "unmatched"),
      )
      .map(({ checker }) => checker),
  );
  if (silenced.length === 0) return { report, advice: [] };
  const configFiles = Object.fromEntries(
    Object.entries(draft.configFiles).filter(([name]) => !silenced.includes(name)),
  );
  rewriteConfiguration(start.layout.folder, draft, { ...draft, configFiles });
  const advice = silenced.map(
    (name) =>
      `${draft.configFiles[name]} keeps ${name} from reporting errors in ${start.suites}, so the tests run without that config file. To use it, remove the setting that silences the folder, then add the file to \`config-files\` in mdtest.toml`,
  );
  return { ...(await runSuite(start, { ...draft, configFiles }, suite)), advice };
}

export async function startWithSuite(start: Start): Promise<Started> {
  const { layout, config, suites, include } = start;
  const { folder } = layout;
  const isChosen = (checker: Checker): boolean => config.chosen.some((choice) => choice.checker === checker);
  // The config files of the other type checkers are listed too, so that they apply if the user adds one later.
  const checkers = [...config.known.values()].filter((checker) => checker.reveals !== false || isChosen(checker));
  const project = inspectProject(layout, checkers);
  const aboutCheckers: string[] = [];
  const choices = withOwnCheckers(config.chosen, layout, aboutCheckers);
  const draft = { ...project, include, checkers: choices.map(({ spec }) => spec) };
  const [file, suite] = [path.join(folder, "mdtest.toml"), path.join(folder, suites, `${project.code.module}.md`)];
  refuseIfExists(suite);
  createFiles([
    { file, text: configurationText(draft, folder) },
    { file: suite, text: suiteText(project.code) },
  ]);
  print(`Wrote ${displayPath(file)} and ${displayPath(suite)}\n\n`);
  const { report, advice } = await runSuite(start, draft, suite);
  return { report, advice: [...project.advice, ...aboutCheckers, ...advice] };
}
