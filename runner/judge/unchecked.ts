// Code that the checker did not look at. It fails the test, though no assertion is unmatched.

import type { ProjectFile } from "../../checker/checker.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Answer } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import type { Assertion } from "../suite/assertions/assertion.js";
import { groupOf } from "../suite/assertions/assertion.js";
import { markdownLine } from "../suite/files.js";
import { failureAt } from "./excerpts.js";
import type { JudgedLine } from "./matching/lines.js";
import type { Failure } from "./result.js";

function stoppedFailures({ suite, sources, stages, rules }: Case, answer: Answer): Failure[] {
  return (answer.stopped ?? []).flatMap((stage) => {
    const errors = (answer.stages[stage] ?? []).filter(({ severity }) => severity === "error");
    const isLeft = ({ path, content, checked }: ProjectFile): boolean =>
      checked && content.trim() !== "" && !errors.some((error) => error.path === path);
    const left = (stages[stage] ?? []).filter(isLeft).map(({ path }) => `\`${path.slice(SOURCE_ROOT.length + 1)}\``);
    const [cause] = errors;
    if (left.length === 0 || !cause) return [];
    const file = sources[stage]?.find(({ path }) => path === cause.path);
    const line = file ? markdownLine(file, cause.start.line) : 1;
    const { name } = rules.checker;
    const hint = `Give the broken file a test of its own, or put <!-- skip ${name}: stops at the error --> before the code`;
    const message = `${name} stopped at this error, and did not check ${left.join(", ")}`;
    return [failureAt(suite, { kind: "unmatched", line, message, hint })];
  });
}

function unevaluatedFailures({ suite, sources, rules }: Case, answer: Answer, lines: readonly JudgedLine[]): Failure[] {
  const { name } = rules.checker;
  return (answer.unevaluated ?? []).flatMap(({ stage, path, line: inFile }) => {
    const file = sources[stage]?.find((source) => source.path === path);
    const judged = lines.find((other) => other.stage === stage && other.file === file && other.line === inFile);
    // An assertion on the line says what is expected of it, and is judged by itself.
    const speaks = (assertion: Assertion): boolean =>
      groupOf(assertion) === "error" && (assertion.checker ?? name) === name;
    if (!file || judged?.written.some(speaks)) return [];
    const line = markdownLine(file, inFile);
    const message = `${name} never evaluated this \`assert_type\``;
    const hint = `It may find the code unreachable, or be set to ignore it. If that is meant, assert \`Never\`, or add \`# ${name}-error: none\``;
    return [failureAt(suite, { kind: "unmatched", line, message, hint })];
  });
}

export function uncheckedFailures(item: Case, answer: Answer, lines: readonly JudgedLine[]): Failure[] {
  return [...stoppedFailures(item, answer), ...unevaluatedFailures(item, answer, lines)];
}
