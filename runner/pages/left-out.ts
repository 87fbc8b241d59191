// Records whether each example that was given to a checker was really checked, and if not, why.

import { silencingComment } from "../../checker/python/silencing.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Evidence, FileLine, SkippedLine } from "../evidence/evidence.js";
import { explainSkip } from "../judge/unchecked.js";
import type { Account } from "../judge/view.js";
import type { Case } from "../plan/case.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import type { CodeFence, Omission } from "../suite/suite.js";

function examplesIn(fences: readonly CodeFence[]): number[] {
  return unique(fences.filter(({ example }) => example && !example.isGlobal).map(({ line }) => line));
}

function isShown(file: SourceFile, line: number): boolean {
  const { example, hidden } = fenceAt(file, line) ?? {};
  return example !== undefined && !hidden;
}

/** The lines inside the indented blocks of a page's examples, which a checker may skip silently. */
export async function linesInBlocks(
  { sources: [files = []], runsToEnd }: Case,
  { fragments = [] }: Evidence,
): Promise<FileLine[]> {
  if (!runsToEnd) return [];
  const { nestedLines } = await import("../../checker/python/blocks.js");
  return files.flatMap((file) => {
    if (examplesIn(file.fences).length === 0) return [];
    const isGone = (index: number): boolean => fragments.includes(fenceAt(file, index + 1)?.line ?? 0);
    const code = file.content.split("\n").map((text, index) => (isGone(index) ? "" : text));
    const lines = nestedLines(code.join("\n")).filter((line) => isShown(file, line));
    return lines.map((line) => ({ stage: 0, path: file.path, line }));
  });
}

/** One entry for each stretch of code that the checker skips. */
function skippedCode(item: Case, skipped: readonly SkippedLine[]): Omission[] {
  const files = new Map(item.sources[0]?.map((file) => [file.path, file]));
  const stretches = groupBy(skipped, ({ path, line, cause }) => {
    const file = files.get(path);
    return `${file && fenceAt(file, line)?.line}:${cause.line}:${path}`;
  });
  return [...stretches.values()].flatMap((all) => {
    const [first, last] = [all[0], all.at(-1)];
    const file = first && files.get(first.path);
    if (!first || !last || !file) return [];
    const [line, endLine] = [markdownLine(file, first.line), markdownLine(file, last.line)];
    return [{ line, endLine, reason: explainSkip(first.cause, file, item), isPart: true }];
  });
}

/** The examples, and the parts of examples, in which a comment keeps the checker from reporting anything. */
function silencedCode({ sources: [files = []], rules: { checker } }: Case): Omission[] {
  const pieces = files.flatMap(({ fences, content }) => {
    const shown = fences.filter(({ example, hidden }) => example && !hidden);
    const comment = shown.length > 0 ? silencingComment(content, checker.dialect) : undefined;
    return shown.map((fence) => ({
      fence,
      reason: comment && `\`${comment}\` turns off ${checker.name} for this example`,
    }));
  });
  return [...groupBy(pieces, ({ fence }) => fence.line)].flatMap(([line, own]): Omission[] => {
    const [first] = own;
    if (first?.reason && own.every(({ reason }) => reason))
      return [{ line, endLine: first.fence.endLine, reason: first.reason }];
    return own.flatMap(({ fence: { origins = [] }, reason }) =>
      reason ? [{ line: origins[0] ?? line, endLine: origins.at(-1), reason, isPart: true }] : [],
    );
  });
}

export function accountOf(
  item: Case,
  answer: Evidence | undefined,
  isJudgedElsewhere: (skipped: SkippedLine) => boolean,
): Account | undefined {
  const { suite, test, sources, rules, skip } = item;
  if (!suite.document) return undefined;
  const given = examplesIn(sources.flat().flatMap(({ fences }) => fences));
  const ends = new Map(test.fences.map(({ line, endLine }) => [line, endLine]));
  if (!answer) {
    const reason =
      skip === undefined ? `${rules.checker.name} could not check the page` : `the page is skipped: ${skip}`;
    const leftOut = examplesIn(test.fences).map((line) => ({ line, endLine: ends.get(line), reason }));
    return { checked: [], fragments: [], leftOut };
  }
  const { fragments = [] } = answer;
  const skipped = (answer.skipped ?? []).filter((one) => !isJudgedElsewhere(one));
  const reason = "it is not valid Python, so it is treated as an incomplete example";
  const silenced = silencedCode(item).filter(({ line }) => !fragments.includes(line));
  const leftOut: Omission[] = [...fragments.map((line) => ({ line, endLine: ends.get(line), reason })), ...silenced];
  const gone = new Set(leftOut.filter(({ isPart }) => !isPart).map(({ line }) => line));
  const isHeard = (part: Omission): boolean =>
    !silenced.some(({ line, endLine = line }) => line <= part.line && part.line <= endLine);
  // A block is checked once for each of its doctest groups.
  const all = [...leftOut, ...skippedCode(item, skipped).filter(isHeard)];
  return {
    checked: given.filter((line) => !gone.has(line)),
    fragments,
    leftOut: [...new Map(all.map((one) => [`${one.line}:${one.reason}`, one])).values()],
  };
}
