// In a test in place, an ignore comment that is not needed is a failure. Where a checker does not always say so
// itself, it is asked about a copy without those comments.

import type { Diagnostic, ProjectFile } from "../../../checker/checker.js";
import { columnAt } from "../../../checker/project/columns.js";
import { lex } from "../../../checker/python/lexer.js";
import type { Job } from "../../plan/job.js";
import type { Inquiry } from "../inquiry.js";
import { probeCopy } from "./copy.js";
import { withTexts } from "./stages.js";

const IGNORE = /#\s*(\w+):\s*ignore(?![\w-])(?:\s*\[[^\]]*\])?/g;
const CODE = "unused-ignore";

interface IgnoreComment {
  /** The word before its colon. */
  readonly word: string;
  /** The line of code that it covers. */
  readonly line: number;
  /** What to report if it is not needed. */
  readonly complaint: Diagnostic;
}

/** A file's text with the ignore comments that have these words blanked out, and those comments. */
function withoutIgnores(file: ProjectFile, words: readonly string[]): { text: string; comments: IgnoreComment[] } {
  const lines = file.content.split("\n");
  const comments: IgnoreComment[] = [];
  const isCode = (text: string): boolean => text.trim() !== "" && !text.trimStart().startsWith("#");
  for (const { line, index } of lex(lines).comments) {
    const text = lines[line - 1] ?? "";
    const blank = (comment: string, word: string, at: number): string => {
      // Alone on its line, `# type: ignore` covers the whole file or nothing. A checker's own covers the next line.
      if (!words.includes(word) || comment.includes(CODE) || (word === "type" && !isCode(text))) return comment;
      const start = { line, column: columnAt(text, index + at) };
      const end = { line, column: columnAt(text, index + at + comment.length) };
      const message = `Unused "${word}: ignore" comment`;
      const complaint = { path: file.path, start, end, severity: "error", code: CODE, message } as const;
      comments.push({ word, line: line + lines.slice(line - 1).findIndex(isCode), complaint });
      return "#".padEnd(comment.length);
    };
    lines[line - 1] = text.slice(0, index) + text.slice(index).replace(IGNORE, blank);
  }
  return { text: lines.join("\n"), comments };
}

function isOn({ path, start, end = start }: Diagnostic, file: string, line: number): boolean {
  return path === file && start.line <= line && line <= end.line;
}

/** The complaints that are missing from a checker's answer: one for each ignore comment of its own that hides nothing. */
export async function* unneededIgnores(job: Job, answer: readonly Diagnostic[]): Inquiry<Diagnostic[]> {
  const { unreportedIgnores = [], ownsTypeIgnore } = job.conditions.choice.checker;
  const isOwn = (word: string): boolean =>
    word !== "type" || (ownsTypeIgnore ?? job.conditions.setup.inPlace?.heedsTypeIgnore) === true;
  const reported = answer.filter(({ code }) => code === CODE);
  const copies = (job.stages[0] ?? []).map((file) => ({ file, ...withoutIgnores(file, unreportedIgnores) }));
  const open = copies
    .flatMap(({ comments }) => comments)
    .filter(
      ({ word, complaint: { path, start } }) => isOwn(word) && !reported.some((found) => isOn(found, path, start.line)),
    );
  if (open.length === 0) return [];
  const { stages } = yield withTexts(
    { ...job, detailed: false },
    new Map(copies.map(({ file, text }) => [file, text])),
  );
  const hidden = (stages?.[0] ?? []).filter(({ severity, revealed }) => severity !== "note" && revealed === undefined);
  const idle = open.filter(({ line, complaint }) => !hidden.some((found) => isOn(found, complaint.path, line)));
  const { unreached } = yield* probeCopy(
    job,
    [],
    idle.map(({ line, complaint }) => ({ stage: 0, path: complaint.path, line })),
  );
  const isGuarded = ({ line, complaint }: IgnoreComment): boolean =>
    unreached.some((place) => place.cause.kind === "guard" && place.path === complaint.path && place.line === line);
  return idle.filter((comment) => !isGuarded(comment)).map(({ complaint }) => complaint);
}
