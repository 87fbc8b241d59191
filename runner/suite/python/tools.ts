// The tools whose assertions, called marks here, mdtest can read. They all write `# E: text`, but each interprets the
// text differently.

import type { Table } from "../../../checker/checker.js";
import type { MarkedFiles } from "../../config/schema.js";
import type { Mark } from "../assertions/assertion.js";

export interface MarkTool extends Pick<Mark, "reading" | "checker"> {
  /** Its key in `format.marks`. For a package, this is also the name under which a project depends on it. */
  readonly name: keyof MarkedFiles;
  /** The letters of its marks. */
  readonly letters: string;
  /** A note of its checker fails the test unless a mark expects it. */
  readonly claimsNotes?: boolean;
  /** Set if its files test ignore comments themselves, so that an unused one is not an error. */
  readonly testsIgnores?: boolean;
  /** How it runs its checker. */
  readonly settings?: Table;
}

/** mypy's own messages, in a file that pytest-mypy-testing would not collect. */
export const MYPY_MESSAGES: MarkTool = {
  name: "pytest-mypy-testing",
  reading: "whole",
  checker: "mypy",
  letters: "ERNW",
  settings: { mypy: { check_untyped_defs: true } },
};

export const MYPY_TESTING: MarkTool = { ...MYPY_MESSAGES, claimsNotes: true };

export const PYTEST_PYRIGHT: MarkTool = {
  name: "pytest-pyright",
  reading: "first-line",
  checker: "pyright",
  letters: "ET",
};

/** A project's own script that looks for each text in mypy's output, as NumPy's did. */
export const MYPY_SCRIPT: MarkTool = { name: "script", reading: "part", checker: "mypy", letters: "E" };

export const CONFORMANCE: MarkTool = {
  name: "conformance",
  reading: "prose",
  letters: "E",
  testsIgnores: true,
  settings: {
    "allow-reveals": true,
    ty: { rules: { "unused-ignore-comment": "ignore", "unused-type-ignore-comment": "ignore" } },
  },
};

export const MARK_TOOLS: readonly MarkTool[] = [MYPY_MESSAGES, PYTEST_PYRIGHT, MYPY_SCRIPT, CONFORMANCE];
