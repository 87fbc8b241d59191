// What `init` tells the user about the type tests that it has found, before and after their first run.

import path from "node:path";
import type { Diagnostic } from "../../../checker/checker.js";
import { hasNotRead } from "../../../checker/codes.js";
import { compareText, groupBy, unique } from "../../collections/collections.js";
import type { Failure, TestResult } from "../../judge/result.js";
import type { Case } from "../../plan/case.js";
import type { Pin } from "../../provide/project/declared.js";
import { isUnassertedReveal } from "../../report/findings.js";
import { libraryKey } from "../../report/report.js";
import { displayPath } from "../../text/paths.js";
import { plural } from "../../text/spelling.js";
import type { Adoption } from "./adopt.js";
import { type Plan, settingsFilesOf } from "./checkers.js";

const MAX_LINES = 10;
/** Many more failures are listed if only mdtest finds them, since the user has no other tool that shows them. */
const MAX_OWN_FINDINGS = 100;
const MAX_NAMES = 4;

function listed(lines: readonly string[], most: number = lines.length): string {
  const more = lines.length > most ? [`and ${lines.length - most} more`] : [];
  return [...lines.slice(0, most), ...more].map((line) => `\n  ${line}`).join("");
}

function some(names: readonly string[]): string {
  const more = names.length - MAX_NAMES;
  return names.slice(0, MAX_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function filesNamed(items: readonly { readonly file: string }[]): string {
  return some(unique(items.map(({ file }) => displayPath(file))));
}

function checkerLine(plan: Plan, release: Pin | undefined, total: number): string {
  const { use, calls, checked } = plan;
  const settings = settingsFilesOf(plan);
  const parts = [
    release ? `${use.checker.name} ${release.version}, pinned in ${displayPath(release.file)}` : use.checker.name,
    settings.length > 0 ? `settings from ${filesNamed(settings)}` : "no config file",
    calls.length > 0 && `run by ${filesNamed(calls)}`,
    checked.size < total && `${plural(total - checked.size, "file")} left out, as in the project's own runs`,
  ];
  return parts.filter(Boolean).join("; ");
}

export function setUpText(
  { places, plans, releases, unusedCheckers, python, isTypeshed, draft }: Adoption,
  folder: string,
): string {
  const total = places.flatMap(({ files }) => files).length;
  const where = places.map(
    ({ name, files }) => `${displayPath(path.join(folder, name))} (${plural(files.length, "file")})`,
  );
  const uses = [
    ...plans.map((plan) => checkerLine(plan, releases.get(plan.use.checker.name), total)),
    ...unusedCheckers.map(({ name }) => `${name} is not used, because the project does not run it on these files`),
  ];
  const packages = draft.environment
    ? `those in ${draft.environment}`
    : draft.dependencies.map((line) => line.split(";")[0]?.trim()).join(", ");
  const lines = [
    `Found ${plural(total, "file")} of type tests:${listed(where)}`,
    `Checkers:${listed(uses)}`,
    `Python: ${python}`,
    isTypeshed && "Typeshed: this project, since it has stdlib/VERSIONS",
    packages && `Packages: ${packages}`,
  ];
  return lines.filter(Boolean).join("\n");
}

export function harnessAdvice({ plans, withUnreadMarks }: Adoption): string[] {
  const programs = plans.flatMap(({ use, calls }) => {
    const harnesses = calls.filter(({ isHarness }) => isHarness);
    if (harnesses.length === 0) return [];
    const { name } = use.checker;
    return `The project runs ${name} from its own script: ${filesNamed(harnesses)}. mdtest cannot tell everything that the script sets up and compares, so keep running it. Copy any settings that it passes to ${name} into the [${name}] table in mdtest.toml`;
  });
  const marks = `Some comments in ${filesNamed(withUnreadMarks)} are assertions that only the project's own test script understands. mdtest checks the rest of each file. Keep running that script, or rewrite those comments as \`# revealed:\` and \`# error:\``;
  return [...programs, ...(withUnreadMarks.length > 0 ? [marks] : [])];
}

/** A failure that went into the baseline. */
export interface Finding {
  readonly result: TestResult;
  readonly failure: Failure;
  readonly category: keyof typeof HEADINGS;
}

const HEADINGS = {
  own: (count: string): string => `mdtest finds ${count} that running the checker directly does not report`,
  bare: (count: string): string => `The checkers report ${count} in these files`,
  reveal: (count: string): string =>
    `Calls of \`reveal_type\` without an assertion cause ${count}. The baseline records each revealed type, so the run fails if one changes`,
  mark: (count: string): string =>
    `Assertion comments for another test runner, which mdtest cannot check, cause ${count}`,
  library: (count: string): string =>
    `The code that the tests import has ${count} with an import or a name that does not resolve. Types that depend on those are unknown, and accept anything. If a package is missing, add it to \`project.dependencies\` in mdtest.toml`,
  import: (count: string): string =>
    `Unresolved imports cause ${count}. Code that uses them is not checked. In mdtest.toml, add the package to \`project.dependencies\` or its folder to \`paths\`, or set a newer \`environment.python-version\``,
};

function categoryOf({ conditions: { choice, setup }, test }: Case, failure: Failure): Finding["category"] {
  const { usage, dialect } = choice.checker;
  const { kind, code, message, line, expected } = failure;
  if (kind === "library") return "library";
  if (test.marks?.unread.some((mark) => mark.line === line && mark.text === expected)) return "mark";
  const isAdded = usage?.addedCodes(setup.table).includes(code ?? "");
  if (isUnassertedReveal(failure)) return "reveal";
  if (kind !== "unexpected" || isAdded) return "own";
  const diagnostic: Diagnostic = { path: "", start: { line, column: 1 }, severity: "error", code, message };
  return hasNotRead(diagnostic, dialect) ? "import" : "bare";
}

export function findingsOf(item: Case, result: TestResult): Finding[] {
  return (result.known ?? []).map((failure) => ({ result, failure, category: categoryOf(item, failure) }));
}

/** A message that several checkers report on the same line is listed once. */
function findingLines(findings: readonly Finding[]): string[] {
  const sorted = findings.toSorted(
    (a, b) =>
      compareText(a.failure.file ?? a.result.file, b.failure.file ?? b.result.file) ||
      a.failure.line - b.failure.line ||
      compareText(a.result.checker, b.result.checker),
  );
  const alike = groupBy(
    sorted,
    ({ result, failure }) => `${failure.file ?? result.file}:${failure.line}\n${failure.message}`,
  );
  return [...alike].map(([key, own]) => {
    const [place, message] = key.split("\n");
    return `${place}  [${unique(own.map(({ result }) => result.checker)).join(", ")}] ${message}`;
  });
}

function counted(findings: readonly Finding[]): string {
  const byChecker = [...groupBy(findings, ({ result }) => result.checker)].map(
    ([name, own]) => `${name} ${own.length}`,
  );
  return `${plural(findings.length, "failure")} (${byChecker.sort().join(", ")})`;
}

export function findingsText(findings: readonly Finding[], command: string): string {
  const distinct = [...new Map(findings.map((one) => [libraryKey(one.failure, one.result) ?? one, one])).values()];
  const sections = Object.entries(HEADINGS).flatMap(([category, heading]) => {
    const chosen = distinct.filter((finding) => finding.category === category);
    const most = category === "own" ? MAX_OWN_FINDINGS : MAX_LINES;
    return chosen.length > 0 ? [`${heading(counted(chosen))}:${listed(findingLines(chosen), most)}`] : [];
  });
  const closing = `These failures are recorded in mdtest-baseline.toml, so only new failures will fail a run. To see them in full, run \`${command} --no-baseline\`.`;
  return [...sections, closing].join("\n\n");
}
