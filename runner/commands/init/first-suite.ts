// Starts a project that has no type tests.

import path from "node:path";
import type { Checker } from "../../../checker/checker.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { PythonSource, type Statement } from "../../../checker/python/source.js";
import type { Code } from "../../provide/project/code.js";
import type { Report } from "../../report/report.js";
import { createFiles, saveFile } from "../../system/write.js";
import { commandName, print } from "../../terminal/print.js";
import { fenced } from "../../text/markdown.js";
import { displayPath } from "../../text/paths.js";
import { configurationText } from "./configuration.js";
import { type Finding, findingsOf, findingsText } from "./findings.js";
import { withOwnCheckers } from "./own-checkers.js";
import { inspectProject } from "./project.js";
import { firstRun, refuseIfExists, type Start, type Started } from "./start.js";

/** A public function or class of the module. */
function memberOf({ file }: Code): string | undefined {
  const top = new PythonSource(readRegularFile(file, "utf8")).statements.filter(({ parent }) => !parent);
  const namesOf = (kind: Statement["kind"]): string[] =>
    top.flatMap((statement) => (statement.kind === kind && statement.node.childForFieldName("name")?.text) || []);
  return [...namesOf("function"), ...namesOf("class")].find((name) => !name.startsWith("_"));
}

const REJECTS = "What a checker rejects";

function suiteText({ module }: Code, member: string | undefined): string {
  const reveal = member === undefined ? `${module}.__name__)  # revealed: str` : `${module}.${member})  # revealed:`;
  const blocks = [
    `# The types of \`${module}\``,
    "Each section with code is a test, and every checker in `mdtest.toml` runs it.",
    "## What a checker infers",
    "`# revealed:` asserts a type. Leave the type out, and `mdtest -u` fills it in.",
    fenced(`import ${module}\n\nreveal_type(${reveal}`, "py"),
    `## ${REJECTS}`,
    "`# error:` asserts an error. You can use any checker's code for it. An error without an assertion fails the test.",
    fenced(`import ${module}\n\nsize: int = ${module}.__name__  # error: [invalid-assignment]`, "py"),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/** Fills in the suite's reveal. Imports that the library cannot resolve go into the baseline first. */
async function runSuite({ signal }: Start, code: Code, suite: string): Promise<Report> {
  const fillIn = (): Promise<Report> => firstRun({ select: { filters: [suite] }, update: { mode: "reveals" }, signal });
  const first = await fillIn();
  if (!first.tests.some(({ failures }) => failures.some(({ kind }) => kind === "library"))) return first;
  const findings: Finding[] = [];
  await firstRun({
    select: { filters: [suite], testName: REJECTS },
    baseline: { mode: "update" },
    onResult: (item, result) => findings.push(...findingsOf(item, result)),
    signal,
  });
  if (findings.length > 0) print(`${findingsText(findings, commandName())}\n\n`);
  const second = await fillIn();
  if (!second.tests.some(({ failures }) => failures[0]?.kind === "wrong-reveal")) return second;
  // The member's type depends on one of those imports, so it must not be asserted.
  const replaces = (old: Buffer): boolean => old.toString() === suiteText(code, memberOf(code));
  saveFile(suite, suiteText(code, undefined), { replaces });
  return fillIn();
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
    { file: suite, text: suiteText(project.code, memberOf(project.code)) },
  ]);
  print(`Wrote ${displayPath(file)} and ${displayPath(suite)}\n\n`);
  const report = await runSuite(start, project.code, suite);
  return { report, advice: [...project.advice, ...aboutCheckers] };
}
