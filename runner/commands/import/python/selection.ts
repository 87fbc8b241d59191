// Which of the Python files become suites, and which only come along.

import path from "node:path";
import { groupBy } from "../../../collections/collections.js";
import type { ProjectTools } from "../../../suite/python/project-tool.js";
import { surveyPython } from "../../../suite/python/survey.js";
import type { Source } from "../imported.js";
import type { Bundle } from "./bundle.js";
import type { Original } from "./originals.js";

export interface Candidate extends Original {
  readonly source: Source;
  readonly bundle: Bundle;
}

export interface Chosen {
  /** For each suite its test, and then that test's stub or source. */
  readonly suites: readonly (readonly Candidate[])[];
  /** The other files, if they have ignore comments, which nothing will check. */
  readonly unchecked: readonly string[];
}

export function stemOf(file: string): string {
  return file.replace(/\.pyi?$/, "");
}

export function chooseTests(files: readonly Candidate[], tools: ProjectTools): Chosen {
  const imported = new Set(
    files.flatMap(({ source, bundle }) => bundle.helpers.filter((file) => stemOf(file) !== stemOf(source.file))),
  );
  const surveyed = files.map((candidate) => {
    const { file } = candidate.source;
    const { isTypeTest, checkers } = surveyPython(file, candidate.suite.source.text, tools);
    const name = path.basename(file);
    const isPrivate = /^(?:_|conftest\.py$)/.test(name);
    const isImported = imported.has(file) || (imported.has(`${file}i`) && !isTypeTest);
    const hasIgnores = checkers.length > 0;
    const isHelper = isPrivate ? isImported || !isTypeTest : isImported && !isTypeTest && !hasIgnores;
    return { candidate, isHelper, hasClaims: isTypeTest || hasIgnores };
  });
  const tests = surveyed.filter(({ isHelper }) => !isHelper).map(({ candidate }) => candidate);
  return {
    suites: [...groupBy(tests, ({ source }) => stemOf(source.file)).values()],
    unchecked: surveyed.flatMap(({ candidate, isHelper, hasClaims }) =>
      isHelper && hasClaims ? [candidate.source.file] : [],
    ),
  };
}
