import type { Case } from "../plan/case.js";
import type { Assertion } from "../suite/assertions/assertion.js";
import { failureAt } from "./excerpts.js";
import type { Failure } from "./result.js";

const HINT = "Replace it with a `# revealed:` or `# error:` assertion";

/** The rest of the file is still checked, so these are ordinary failures on lines, which a baseline can list. */
export function unreadMarkFailures({ suite, test }: Case): Failure[] {
  return (test.marks?.unread ?? []).map(({ line, text }) =>
    failureAt(suite, {
      kind: "unmatched",
      line,
      message: `\`${text}\` looks like an assertion for another test runner, and mdtest cannot check it`,
      expected: text,
      hint: HINT,
    }),
  );
}

/** For a mark that fails in a file which does not show what its text means. */
export function markHint({ test }: Case, { mark }: Assertion): string | undefined {
  const { tool, isInferred } = test.marks ?? {};
  return isInferred && mark?.checker !== undefined
    ? `The marks in this file were read as \`${tool?.name}\`. If they are for another tool, or their texts are remarks, set \`format.marks\``
    : undefined;
}
