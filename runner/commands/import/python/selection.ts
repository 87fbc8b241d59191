// Decides which Python files become suites, and which are only included as helpers.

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
  /** The helpers that have ignore comments or assertions, which nothing will check. */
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
    return { candidate, isHelper, hasExpectations: isTypeTest || hasIgnores };
  });
  const tests = surveyed.filter(({ isHelper }) => !isHelper).map(({ candidate }) => candidate);
  return {
    suites: [...groupBy(tests, ({ source }) => stemOf(source.file)).values()],
    unchecked: surveyed.flatMap(({ candidate, isHelper, hasExpectations }) =>
      isHelper && hasExpectations ? [candidate.source.file] : [],
    ),
  };
}
