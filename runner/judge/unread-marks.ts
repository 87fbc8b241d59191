import type { Case } from "../plan/case.js";
import { failureAt } from "./excerpts.js";
import type { Failure } from "./result.js";

const HINT = "Only the runner that it was written for checks it. Write `# revealed:` or `# error:` in its place";

/** The rest of the file is checked all the same, so these are failures of lines, which a baseline can hold. */
export function unreadMarkFailures({ suite, test }: Case): Failure[] {
  return (test.marks?.unread ?? []).map(({ line, text }) =>
    failureAt(suite, {
      kind: "unmatched",
      line,
      message: `\`${text}\` looks like a mark of another test runner, and mdtest cannot check it`,
      expected: text,
      hint: HINT,
    }),
  );
}
