import { unique } from "../collections/collections.js";
import type { Target } from "../suite/selectors.js";
import { targetsToTry } from "../suite/selectors.js";
import type { CodeFence, Problem, Test } from "../suite/suite.js";
import { appliesTo, selectorsOf } from "../suite/suite.js";

export function isConditional({ only, skip }: CodeFence): boolean {
  return only !== undefined || skip !== undefined;
}

/**
 * A problem for each of a test's code blocks that a checker would check only on another Python version. `targetsOf`
 * gives that checker's targets in all the tests that have a block.
 */
export function unreachedBlocks(test: Test, targetsOf: (fence: CodeFence) => readonly Target[]): Problem[] {
  const written = test.fences.filter(({ line }) => line > 0);
  return written.filter(isConditional).flatMap((fence) => {
    const targets = targetsOf(fence);
    const onOtherPython = (target: Target): boolean =>
      targetsToTry(selectorsOf(fence), target.checker).some(({ python }) => appliesTo(fence, { ...target, python }));
    if (targets.some((target) => appliesTo(fence, target)) || !targets.some(onOtherPython)) return [];
    const versions = unique(targets.map(({ python }) => python)).join(", ");
    return {
      line: fence.line,
      message: `this code block is never checked, because its condition excludes Python ${versions}`,
      hint: 'Add a version that it applies to, as in `environment.python-version = ["3.10", "3.13"]`',
    };
  });
}
