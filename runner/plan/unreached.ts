import { unique } from "../collections/collections.js";
import type { Target } from "../suite/selectors.js";
import { targetsToTry } from "../suite/selectors.js";
import type { Problem, Test } from "../suite/suite.js";
import { appliesTo, selectorsOf } from "../suite/suite.js";

/** A problem for each of a test's own code blocks that this checker would check only on another Python version. */
export function unreachedBlocks(test: Test, targets: readonly Target[]): Problem[] {
  const conditional = test.fences.filter((fence) => fence.line >= test.line && (fence.only || fence.skip));
  return conditional.flatMap((fence) => {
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
