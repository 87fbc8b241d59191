import type { Diagnostic } from "../../checker/checker.js";
import { groupBy } from "../collections/collections.js";
import type { Failure } from "../judge/result.js";
import type { View } from "../judge/view.js";
import type { Case } from "../plan/case.js";
import { fenceAt, type SourceFile } from "../suite/files.js";
import { accountOf } from "./left-out.js";
import { missingIn, syntaxAdvice } from "./missing.js";
import { redefinitionHint } from "./page-names.js";
import { shownAnswer } from "./shown.js";

function explain(item: Case, file: SourceFile, line: number, found: Diagnostic): Pick<Failure, "missing" | "hint"> {
  const { example } = fenceAt(file, line) ?? {};
  const { dialect } = item.rules.checker;
  return {
    missing: example && missingIn(found, file, dialect),
    hint:
      (example && !example.isGlobal ? syntaxAdvice(found, example.skipMark, dialect) : undefined) ??
      redefinitionHint(found.message, item),
  };
}

/** A line is checked several times if it is included again, or is in several doctest groups. */
function distinct({ suite, sources }: Case, failures: readonly Failure[]): readonly Failure[] {
  if (!suite.document || failures.length < 2) return failures;
  const shown = sources.flat().flatMap(({ fences }) => fences.filter(({ hidden }) => !hidden));
  const copies = groupBy(
    shown.flatMap(({ origins = [] }) => origins),
    (line) => line,
  );
  const keyOf = (failure: Failure): unknown =>
    (copies.get(failure.line)?.length ?? 0) > 1 ? `${failure.line}:${failure.column}:${failure.message}` : failure;
  return [...new Map(failures.map((failure) => [keyOf(failure), failure])).values()];
}

const PAGE: View = { shown: shownAnswer, explain, distinct, account: accountOf };

/** A suite needs a view only if the `prelude` setting adds code to it. */
export function viewOf({ suite, sources }: Case): View | undefined {
  return suite.document || sources[0]?.some(({ fences }) => fences.some(({ hidden }) => hidden)) ? PAGE : undefined;
}
