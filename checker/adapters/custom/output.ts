import type { Project } from "../../checker.js";
import type { Reported } from "../../drawing/report.js";
import { fromGitlab, type GitlabIssue } from "../../formats/gitlab.js";
import { fromLines } from "../../formats/lines.js";
import { fromSarif, UnusableSarif } from "../../formats/sarif.js";
import { excerpt } from "../../process/failure.js";
import { crashed, type Output, readJson } from "../../process/process.js";
import { testPaths } from "../../project/disk.js";
import type { Definition } from "./definition.js";

function readSarif(log: never, output: Output, project: Project): Reported[] {
  try {
    return fromSarif(log, project);
  } catch (error) {
    if (!(error instanceof UnusableSarif)) throw error;
    throw crashed(output, `printed a SARIF log that mdtest cannot use: ${error.message}`);
  }
}

function parseOutput(definition: Definition, output: Output, project: Project): Reported[] {
  if (definition.format === "lines") return fromLines(allText(output), new RegExp(definition.pattern ?? ""), project);
  const toTestPath = testPaths(project);
  // The exit status has been checked against `exit-codes` already.
  return readJson({ ...output, status: 0 }, (report: never) =>
    definition.format === "sarif"
      ? readSarif(report, output, project)
      : (report as GitlabIssue[]).map((issue) => fromGitlab(issue, toTestPath)),
  );
}

function allText({ stdout, stderr }: Output): string {
  return `${stdout}\n${stderr}`;
}

function throwIfIncomplete({ summary, "exit-codes": exitCodes = [0, 1] }: Definition, output: Output): void {
  const text = allText(output);
  const isNormalExit = typeof output.status === "number" && exitCodes.includes(output.status);
  if (!isNormalExit || /^Traceback \(most recent call last\)/m.test(text)) throw crashed(output);
  if (summary !== undefined && !new RegExp(summary, "m").test(text)) {
    throw crashed(
      output,
      "printed nothing that matches `summary` in its `[checker]` table, so it may not have finished",
    );
  }
}

/** JSON can hold anything where a line or a text belongs. */
function isWellFormed(found: Reported): boolean {
  const edits = (found.fixes ?? []).flatMap((fix) => fix.edits);
  const positions = [found, ...(found.related ?? []), ...edits].flatMap(({ start, end = start }) => [start, end]);
  return (
    [found.message, found.code ?? "", ...edits.map(({ content }) => content)].every(
      (text) => typeof text === "string",
    ) &&
    positions.every((position) =>
      [position?.line, position?.column].every((number) => Number.isInteger(number) && number >= 0),
    )
  );
}

/** A line that starts with a place in one of the files, and that the pattern would drop. */
function unreadLine(text: string, { pattern = "" }: Definition, project: Project): string | undefined {
  const [matches, toTestPath] = [new RegExp(pattern), testPaths(project)];
  return text.split(/\r?\n/).find((line) => {
    const file = /^(\S.{0,4000}?)[:(]\d/.exec(line)?.[1];
    return file !== undefined && !matches.test(line) && project.files.some(({ path }) => path === toTestPath(file));
  });
}

/** The diagnostics in a command's output. Throws unless that is a complete report on the project's files. */
export function readOutput(definition: Definition, output: Output, project: Project): Reported[] {
  throwIfIncomplete(definition, output);
  const found = parseOutput(definition, output, project);
  if (!found.every(isWellFormed)) throw crashed(output, "reported a diagnostic with an invalid position or text");
  const settings = definition.format === "lines" ? "`pattern`" : "`command` and `format`";
  const hint = `Check ${settings} in its \`[checker]\` table`;
  const known = new Set(project.files.map((file) => file.path));
  const missed = definition.format === "lines" ? unreadLine(allText(output), definition, project) : undefined;
  if (missed !== undefined)
    throw crashed(output, `printed a diagnostic that \`pattern\` does not match: ${excerpt(missed)}\n${hint}`);
  const stray = found.find((diagnostic) => !known.has(diagnostic.path));
  if (stray?.path === "/") throw crashed(output, `reported a diagnostic that has no location. ${hint}`);
  if (stray)
    throw crashed(
      output,
      `reported on ${stray.path}, which is not a file of the test. Check its settings, or ${settings} in its \`[checker]\` table`,
    );
  if (output.status !== 0 && found.length === 0) {
    throw crashed(output, `failed, but mdtest found no diagnostic in its output. ${hint}`);
  }
  return found;
}
