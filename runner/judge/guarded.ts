// Code under a guard such as `if sys.version_info >= (3, 12):` is judged on the Python versions and platforms that
// reach it.

import type { Evidence, FileLine, SkippedLine } from "../evidence/evidence.js";
import { isGuard, keyOfLine } from "../evidence/evidence.js";
import { type Case, isRunnable } from "../plan/case.js";
import { expandPlaceholder } from "../plan/conditions.js";
import { assertionsOf } from "../suite/file-assertions.js";
import { markdownLine, type SourceFile } from "../suite/files.js";
import { directiveFor } from "../suite/suite.js";

/** A line of the document, at one stage. Cases of one test share these, though their files may differ. */
export interface PageLine {
  readonly stage: number;
  readonly line: number;
}

function pathOf({ conditions }: Case, file: SourceFile): string {
  return expandPlaceholder(file.path, conditions.setup.pythonVersion);
}

export function pageLineOf(item: Case, { stage, path, line }: FileLine): PageLine | undefined {
  const file = item.sources[stage]?.find((source) => pathOf(item, source) === path);
  return file && { stage, line: markdownLine(file, line) };
}

export function fileLineOf(item: Case, { stage, line }: PageLine): FileLine | undefined {
  const file = item.sources[stage]?.find(({ origins }) => origins.includes(line));
  return file && { stage, path: pathOf(item, file), line: file.origins.indexOf(line) + 1 };
}

/** A case, as it was laid out for the checker, with its evidence. */
export interface Gathered {
  readonly item: Case;
  readonly evidence: Evidence;
}

/** Whether the case's assertions must hold. */
export function isBinding(item: Case): boolean {
  const { test, target } = item;
  return isRunnable(item) && !directiveFor(test, "xfail", target) && !directiveFor(test, "expect-panic", target);
}

export function hasGuardedCode({ skipped = [], unmet = [] }: Evidence): boolean {
  return [...skipped, ...unmet].some(({ cause }) => isGuard(cause));
}

function namesMode(item: Case, { stage, path, line }: FileLine): boolean {
  const file = item.sources[stage]?.find((source) => pathOf(item, source) === path);
  const written = (file && assertionsOf(file, item.syntax).byLine.get(line)) ?? [];
  return written.some(({ mode }) => mode !== undefined);
}

/** Returns a test for code that a guard rules out in this case, and that one of the others has checked. */
export function reachedElsewhere(item: Case, others: readonly Gathered[]): (skipped: SkippedLine) => boolean {
  const answered = others
    .filter(({ evidence }) => !evidence.breakdown)
    .map(({ item: other, evidence: { skipped = [], unmet = [] } }) => ({
      other,
      missed: new Set([...skipped, ...unmet].map(keyOfLine)),
    }));
  return (skipped) => {
    const line = isGuard(skipped.cause) ? pageLineOf(item, skipped) : undefined;
    const isBoundToMode = line !== undefined && namesMode(item, skipped);
    return answered.some(({ other, missed }) => {
      if (isBoundToMode && other.target.mode !== item.target.mode) return false;
      const place = line && fileLineOf(other, line);
      return place !== undefined && !missed.has(keyOfLine(place));
    });
  };
}
