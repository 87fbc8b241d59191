import { indexAt } from "../../checker/project/columns.js";
import { markedLine } from "../judge/excerpts.js";
import { describeDiagnostic } from "../judge/failures.js";
import { libraryVersionHint } from "../judge/python-version.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import type { LibraryFault } from "../library/fault.js";
import type { Case } from "../plan/case.js";

const HINTS: Readonly<Record<LibraryFault["kind"], string>> = {
  syntax: "The checker cannot read this module, so tests that import it may pass for no reason. Fix the error",
  name: "This makes a type unknown, and an unknown type accepts anything. Fix the error, or silence it with an ignore comment",
  module:
    "Names from this module have unknown types, which accept anything. Add it to `project.dependencies` or `paths` in mdtest.toml, or accept that it is missing with --update-baseline",
};

const UNTYPED_HINT =
  "This package has no types, so its names accept anything. Add its stubs to `project.dependencies` in mdtest.toml, or accept that with --update-baseline";

/** Its `file` is a real path. */
export function libraryFailure(fault: LibraryFault, item: Case): Failure {
  const { file, kind, diagnostic, source } = fault;
  const { start, end = start, code } = diagnostic;
  const shown = markedLine(
    source,
    start.line,
    indexAt(source, start.column),
    end.line === start.line ? indexAt(source, end.column) : source.length,
  );
  return {
    kind: "library",
    file,
    line: start.line,
    column: start.column,
    message: describeDiagnostic(diagnostic),
    code,
    hint: libraryVersionHint(fault, item) ?? (code === "import-untyped" ? UNTYPED_HINT : HINTS[kind]),
    excerpt: [shown],
  };
}

/** Whether an unknown type could be the only reason for a test's own failure. */
function mayFollowFromFault({ kind, message }: Failure): boolean {
  if (kind === "malformed" || kind === "configuration" || kind === "dependencies") return false;
  return (kind !== "unexpected" && kind !== "wrong-reveal") || /\b(?:Unknown|Any|ignore)\b/.test(message);
}

/**
 * Fails a test that imports code with these faults, and keeps updates away from it. `known` are more faults, which are
 * in the baseline.
 */
export function withLibrary(
  own: Verdict,
  faults: readonly LibraryFault[],
  known: readonly LibraryFault[] = [],
): Verdict {
  if (faults.length + known.length === 0) return own;
  const library = { faults, known, own };
  if (faults.length === 0) return { ...own, library };
  const failures = [
    ...faults.map((fault) => libraryFailure(fault, own.item)),
    ...own.result.failures.filter((failure) => !mayFollowFromFault(failure)),
  ];
  return { ...own, library, mendable: false, result: { ...own.result, status: "failed", reason: undefined, failures } };
}
