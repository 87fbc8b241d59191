// How a case is identified in a baseline.

import { groupBy, remember } from "../collections/collections.js";
import { releaseOf } from "../config/checker-spec.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import type { Case } from "../plan/case.js";
import { markdownLine } from "../suite/files.js";
import type { Suite, Test } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import type { Owner, Variant } from "./entry.js";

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

export function variantOf({ conditions: { choice, setup }, target }: Case): Variant {
  return {
    "checker-version": releaseOf(choice) ?? choice.spec,
    "python-version": setup.pythonVersion,
    "python-platform": setup.pythonPlatform,
    mode: target.mode,
  };
}

/** The lines of the document on which the failures of a line of code are reported. */
export function reportedAt({ file, line, written }: JudgedLine): number[] {
  return [line, ...written.map((assertion) => assertion.line)].map((own) => markdownLine(file, own));
}
