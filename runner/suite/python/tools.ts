// The tools whose assertions, called marks here, mdtest can read. They all write `# E: text`, but each interprets the
// text differently.

import type { Table } from "../../../checker/checker.js";
import type { Mark } from "../assertions/assertion.js";

export interface MarkTool extends Pick<Mark, "reading" | "checker"> {
  /** The letters of its marks. */
  readonly letters: string;
  /** The name under which a project depends on it. */
  readonly distribution?: string;
  /** A note of its checker fails the test unless a mark expects it. */
  readonly claimsNotes?: boolean;
  /** Set if its files test ignore comments themselves, so that an unused one is not an error. */
  readonly testsIgnores?: boolean;
  /** How it runs its checker. */
  readonly settings?: Table;
}

/** mypy's own messages, in a file that pytest-mypy-testing would not collect. */
export const MYPY_MESSAGES: MarkTool = {
  reading: "whole",
  checker: "mypy",
  letters: "ERNW",
  distribution: "pytest-mypy-testing",
  settings: { mypy: { check_untyped_defs: true } },
};

export const MYPY_TESTING: MarkTool = { ...MYPY_MESSAGES, claimsNotes: true };

export const PYTEST_PYRIGHT: MarkTool = {
  reading: "first-line",
  checker: "pyright",
  letters: "ET",
  distribution: "pytest-pyright",
};

/** A project's own script that looks for each text in mypy's output, as NumPy's did. */
export const MYPY_SCRIPT: MarkTool = { reading: "part", checker: "mypy", letters: "E" };

export const CONFORMANCE: MarkTool = {
  reading: "prose",
  letters: "E",
  testsIgnores: true,
  settings: {
    "allow-reveals": true,
    ty: { rules: { "unused-ignore-comment": "ignore", "unused-type-ignore-comment": "ignore" } },
  },
};
