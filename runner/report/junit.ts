import { visible } from "../../checker/drawing/visible.js";
import { groupBy } from "../collections/collections.js";
import type { TestResult } from "../judge/result.js";
import { COMMAND_COLON, COMMAND_HASH } from "../text/ci-log.js";
import { byTest, couldNotRun, labelAmong, plainText, runErrors } from "./findings.js";
import type { Report } from "./report.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML 1.0 has no way to hold most control characters, or half of a surrogate pair. */
function escaped(text: string): string {
  return visible(text)
    .replace(/[\ufffe\uffff]|\p{Surrogate}/gu, "\ufffd")
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? "")
    .replace(COMMAND_HASH, "&#35;")
    .replace(COMMAND_COLON, "&#58;");
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escaped(String(value)).replaceAll("\n", "&#10;")}"`)
    .join("");
}

function counts(results: readonly TestResult[]): Record<"tests" | "failures" | "errors", number> {
  const errors = results.filter(couldNotRun).length;
  return {
    tests: results.length,
    failures: results.filter(({ status }) => status === "failed").length - errors,
    errors,
  };
}

function testCase(result: TestResult, siblings: readonly TestResult[]): string {
  const { file, name, status, reason = "", failures } = result;
  const head = `    <testcase${attributes({ name: `${name} [${labelAmong(result, siblings)}]`, classname: file })}`;
  if (status === "passed") return `${head}/>\n`;
  const [first] = failures;
  const tag = couldNotRun(result) ? "error" : "failure";
  const text = failures.map((failure) => `${failure.file ?? file}:${failure.line}: ${plainText(failure)}`).join("\n");
  const body = first
    ? `<${tag}${attributes({ message: first.message, type: first.kind })}>${escaped(text)}</${tag}>`
    : `<skipped${attributes({ message: reason })}/>`;
  return `${head}>\n      ${body}\n    </testcase>\n`;
}

/** JUnit has no element for an error of the whole run, so it is reported as a failed test. */
function asResult(message: string): TestResult {
  const failures = [{ kind: "configuration", line: 1, message }] as const;
  return { file: "mdtest", line: 1, name: message, checker: "mdtest", status: "failed", failures };
}

export function junit(report: Report): string {
  const tests = [...report.tests, ...runErrors(report).map(asResult)];
  const suites = [...groupBy(tests, ({ file }) => file)].map(([name, own]) => {
    const skipped = own.filter(({ status }) => status === "skipped").length;
    const cases = byTest(own).flatMap((siblings) => siblings.map((result) => testCase(result, siblings)));
    return `  <testsuite${attributes({ name, file: name, ...counts(own), skipped })}>\n${cases.join("")}  </testsuite>\n`;
  });
  const root = attributes({ name: "mdtest", ...counts(tests) });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${root}>\n${suites.join("")}</testsuites>\n`;
}
