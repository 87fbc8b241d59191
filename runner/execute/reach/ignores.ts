// In a Python file that is checked in place, an unused ignore comment is a failure. Some checkers do not always report
// one, so they are run on a copy without those comments.

import type { Diagnostic, ProjectFile } from "../../../checker/checker.js";
import { columnAt } from "../../../checker/project/columns.js";
import { hasKeyword, type IgnoreDirective, ignoreDirectivesIn } from "../../../checker/python/ignore-comments.js";
import { lex } from "../../../checker/python/lexer.js";
import type { Job } from "../../plan/job.js";
import type { Check } from "../engine.js";
import { probeCopy } from "./copy.js";
import { withTexts } from "./stages.js";

const CODE = "unused-ignore";

interface IgnoreComment {
  /** The word before its colon. */
  readonly tool: string;
  /** The line of code that it covers. */
  readonly line: number;
  /** What to report if it is not needed. */
  readonly diagnostic: Diagnostic;
}

function hasCode(text: string): boolean {
  return text.trim() !== "" && !text.trimStart().startsWith("#");
}

/** Whether a directive suppresses the errors of one line, and does not allow itself to be unused. */
function mustBeNeeded(directive: IgnoreDirective, text: string): boolean {
  // Alone on its line, `# type: ignore` covers the whole file or nothing. A checker's own comment covers the next line.
  const coversLine = directive.tool !== "type" || hasCode(text);
  return hasKeyword(directive, "ignore") && coversLine && !directive.codes?.includes(CODE);
}

function unusedIgnore(path: string, line: number, text: string, { tool, start, end }: IgnoreDirective): Diagnostic {
  return {
    path,
    start: { line, column: columnAt(text, start) },
    end: { line, column: columnAt(text, end) },
    severity: "error",
    code: CODE,
    message: `Unused "${tool}: ignore" comment`,
  };
}

/** Blanks out a file's ignore comments for these tools, and returns the new text with the comments. */
function withoutIgnores(file: ProjectFile, tools: readonly string[]): { text: string; comments: IgnoreComment[] } {
  const lines = file.content.split("\n");
  const comments: IgnoreComment[] = [];
  for (const { line, index } of lex(lines).comments) {
    const text = lines[line - 1] ?? "";
    let blanked = text;
    for (const directive of ignoreDirectivesIn(text, index)) {
      const { tool, start, end } = directive;
      if (!tools.includes(tool) || !mustBeNeeded(directive, text)) continue;
      const covered = line + lines.slice(line - 1).findIndex(hasCode);
      comments.push({ tool, line: covered, diagnostic: unusedIgnore(file.path, line, text, directive) });
      blanked = blanked.slice(0, start) + "#".padEnd(end - start) + blanked.slice(end);
    }
    lines[line - 1] = blanked;
  }
  return { text: lines.join("\n"), comments };
}

function isOn({ path, start, end = start }: Diagnostic, file: string, line: number): boolean {
  return path === file && start.line <= line && line <= end.line;
}

/** The diagnostics that the checker left out: one for each of its own ignore comments that suppresses nothing. */
export async function unneededIgnores(check: Check, job: Job, answer: readonly Diagnostic[]): Promise<Diagnostic[]> {
  const { unreportedIgnores = [], ownsTypeIgnore } = job.conditions.choice.checker;
  const isOwn = (tool: string): boolean =>
    tool !== "type" || (ownsTypeIgnore ?? job.conditions.setup.inPlace?.heedsTypeIgnore) === true;
  const reported = answer.filter(({ code }) => code === CODE);
  const copies = (job.stages[0] ?? []).map((file) => ({ file, ...withoutIgnores(file, unreportedIgnores) }));
  const open = copies
    .flatMap(({ comments }) => comments)
    .filter(
      ({ tool, diagnostic: { path, start } }) =>
        isOwn(tool) && !reported.some((found) => isOn(found, path, start.line)),
    );
  if (open.length === 0) return [];
  const { stages } = await check(
    withTexts({ ...job, detailed: false }, new Map(copies.map(({ file, text }) => [file, text]))),
  );
  const hidden = (stages?.[0] ?? []).filter(({ severity, revealed }) => severity !== "note" && revealed === undefined);
  const unused = open.filter(({ line, diagnostic }) => !hidden.some((found) => isOn(found, diagnostic.path, line)));
  const { unreached } = await probeCopy(
    check,
    job,
    [],
    unused.map(({ line, diagnostic }) => ({ stage: 0, path: diagnostic.path, line })),
  );
  const isGuarded = ({ line, diagnostic }: IgnoreComment): boolean =>
    unreached.some((place) => place.cause.kind === "guard" && place.path === diagnostic.path && place.line === line);
  return unused.filter((comment) => !isGuarded(comment)).map(({ diagnostic }) => diagnostic);
}
