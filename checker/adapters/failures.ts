// The failures that every adapter can report. Each message follows the checker's name.

import { CheckerFailure, excerpt } from "../process/failure.js";
import { crashed, type Output } from "../process/process.js";

export function rejectedSettings(complaint: string): CheckerFailure {
  const hint =
    "Fix the setting in this checker's table in mdtest.toml or the test's `toml` block, or in its config file";
  return new CheckerFailure("setup", `rejected its settings: ${excerpt(complaint)}\n${hint}`);
}

/** A checker is silent about a file that it has not read, which must not count as a pass. */
export function skippedFiles(output: Output): CheckerFailure {
  const { message } = crashed(output, "did not read every file of the test");
  return new CheckerFailure("crash", `${message}\nRun with --verbose to see the command, and repeat it by hand`);
}

/** Some details need a second run with another output format, whose diagnostics must be those of the first. */
export function inconsistentRuns(output: Output): CheckerFailure {
  const { message } = crashed(output, "reported different diagnostics in two runs on the same files");
  return new CheckerFailure("crash", `${message}\nRun with --verbose to see both commands, and repeat them by hand`);
}
