import type { Diagnostic } from "../../checker/checker.js";
import type { Failure } from "../judge/result.js";
import type { View } from "../judge/view.js";
import type { Case } from "../plan/case.js";
import { appendixAt } from "../suite/appendices.js";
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
    hint: (example && syntaxAdvice(found, example.skipMark, dialect)) ?? redefinitionHint(found.message, item),
  };
}

/** A page may include the same line several times. */
function distinct({ suite }: Case, failures: readonly Failure[]): readonly Failure[] {
  if (!suite.document?.appendices.length) return failures;
  const keyOf = (failure: Failure): unknown =>
    appendixAt(suite, failure.line) ? `${failure.line}:${failure.column}:${failure.message}` : failure;
  return [...new Map(failures.map((failure) => [keyOf(failure), failure])).values()];
}

const PAGE: View = { shown: shownAnswer, explain, distinct, account: accountOf };

/** A suite needs a view only if the `prelude` setting adds code to it. */
export function viewOf({ suite, sources }: Case): View | undefined {
  return suite.document || sources[0]?.some(({ fences }) => fences.some(({ hidden }) => hidden)) ? PAGE : undefined;
}
