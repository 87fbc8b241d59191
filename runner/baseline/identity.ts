// How a case and its failures are identified in a baseline.

import { groupBy, remember } from "../collections/collections.js";
import { releaseOf } from "../config/checker-spec.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { markdownLine } from "../suite/files.js";
import type { Suite, Test } from "../suite/suite.js";
import { digest } from "../text/digest.js";
import { displayPath } from "../text/paths.js";
import { type Fingerprint, type Owner, RECORDABLE_KINDS, type Variant } from "./entry.js";

const testNames = new WeakMap<Suite, Map<Test, string>>();

/** Tests with the same name are numbered, so that the entries of one cannot hide a failure of another. */
function namesIn({ tests }: Suite): Map<Test, string> {
  return new Map(
    [...groupBy(tests, ({ name }) => name)].flatMap(([name, alike]) =>
      alike.map((test, index) => [test, index === 0 ? name : `${name} (${index + 1})`] as const),
    ),
  );
}

export function placeOf({ path, config }: Suite): Pick<Owner, "file" | "page"> {
  return { file: displayPath(path, config.folder), page: config.settings.format?.document || undefined };
}

export function ownerOf({ suite, test, rules }: Case): Owner {
  const name = remember(testNames, suite, () => namesIn(suite)).get(test) ?? test.name;
  return { ...placeOf(suite), test: name, checker: rules.checker.name };
}

export function variantOf({ conditions: { choice, setup } }: Case): Variant {
  return {
    "checker-version": releaseOf(choice) ?? choice.spec,
    "python-version": setup.pythonVersion,
    "python-platform": setup.pythonPlatform,
  };
}

/**
 * Whether the checker stopped before code that the user would assume was checked: a page's other examples, or the whole
 * test.
 */
function stoppedShort({ item, lines, stopped = [] }: Verdict): boolean {
  const isPage = item.suite.config.settings.format?.document === true;
  return stopped.some((stage) => isPage || !lines.some((own) => own.stage === stage && own.diagnostics.length > 0));
}

/** Whether the checker ran to completion. If not, the verdict must not be compared with the baseline or change it. */
export function ranToCompletion(verdict: Verdict): boolean {
  const { item, result, mendable } = verdict;
  if (item.skip !== undefined || item.problems.length > 0 || stoppedShort(verdict)) return false;
  // If the verdict cannot be used for updates, any other failure is a crash or a problem in the set-up, such as the
  // prelude.
  return mendable || result.failures.every(({ kind }) => kind === "unexpected-pass");
}

/** The lines of the document on which the failures of a line of code are reported. */
export function reportedAt({ file, line, written }: JudgedLine): number[] {
  return [line, ...written.map((assertion) => assertion.line)].map((own) => markdownLine(file, own));
}

/** The line's code without its assertions, so that updating an assertion keeps the line's entries valid. */
function codeOn({ file, line, written }: JudgedLine): string {
  const text = file.lines[line - 1] ?? "";
  const starts = written.filter((assertion) => assertion.line === line).map(({ start }) => start);
  return starts.length === 0 ? text : text.slice(0, text.lastIndexOf("#", Math.min(...starts)));
}

function fingerprintOf(failure: Failure, judged: JudgedLine | undefined): Fingerprint | undefined {
  const kind = RECORDABLE_KINDS.find((held) => held === failure.kind);
  if (kind === undefined) return undefined;
  const { code, expected, actual, excerpt } = failure;
  // A truncated excerpt may end in half of a surrogate pair, which would not survive being written and read again.
  const text = Buffer.from((judged ? codeOn(judged) : (excerpt?.[0]?.text ?? "")).trim()).toString();
  if (kind === "snapshot") return { kind, text, snapshot: digest(actual ?? "").slice(0, 12) };
  const isReveal = actual !== undefined && judged?.diagnostics.some(({ revealed }) => revealed === actual);
  return { kind, code, text, expected, revealed: kind === "wrong-reveal" || isReveal ? actual : undefined };
}

/** The failures of a verdict that a baseline can record. */
export function fingerprintsOf({ result, lines }: Verdict): Map<Failure, Fingerprint> {
  if (result.failures.length === 0) return new Map();
  const byLine = new Map(lines.flatMap((judged) => reportedAt(judged).map((line) => [line, judged] as const)));
  return new Map(
    result.failures.flatMap((failure) => {
      const fingerprint = fingerprintOf(failure, byLine.get(failure.line));
      return fingerprint ? [[failure, fingerprint] as const] : [];
    }),
  );
}
