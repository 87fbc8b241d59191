// mypy follows the imports of a Python test into the user's library, and reports the errors there too.

import type { Diagnostic, Project, Tool } from "../../checker.js";
import { CheckerFailure } from "../../process/failure.js";
import { SOURCE_ROOT } from "../../project/disk.js";

function errorsOutsideTests(diagnostics: readonly Diagnostic[], { files, setup }: Project): Diagnostic[] {
  if (!setup.inPlace) return [];
  const tests = new Set(files.map(({ path }) => path));
  return diagnostics.filter(
    ({ severity, path }) => severity === "error" && path.startsWith(`${SOURCE_ROOT}/`) && !tests.has(path),
  );
}

function describe({ path, start, message }: Diagnostic): string {
  return `${path.slice(SOURCE_ROOT.length + 1)}:${start.line}: ${message}`;
}

/** These errors belong to no test. They would fail mypy when it is run directly, so the user must hear of them. */
export function noteErrorsOutsideTests(diagnostics: readonly Diagnostic[], project: Project, tool: Tool): void {
  const [first] = errorsOutsideTests(diagnostics, project);
  if (!first) return;
  tool.notify?.(
    `mypy also reports errors in code that the tests import, such as ${describe(first)}\n` +
      "Only errors in test files fail the run. To check that code too, add it to `include`, or run mypy on it",
  );
}

/** If mypy stopped at an error in the library, no test was checked, and none of them is the cause. */
export function throwIfStoppedOutsideTests(diagnostics: readonly Diagnostic[], project: Project): void {
  const outside = errorsOutsideTests(diagnostics, project);
  if (outside.length === 0 || outside.length < diagnostics.filter(({ severity }) => severity === "error").length)
    return;
  const message = "stopped at an error outside the test. Fix the error below and run again";
  throw new CheckerFailure("crash", [message, ...outside.map(describe)].join("\n"));
}
