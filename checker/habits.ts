import type { Diagnostic } from "./checker.js";
import { membersOf } from "./codes.js";
import type { Family } from "./families/family.js";

/** What examples do, and programs should not. */
export type Habit = "await" | "expression" | "import";

const OUTSIDE = /\b(?:await|async|asynchronous comprehension)\b.* (?:outside|only)/;

/** Each checker's complaints about a habit. They are dropped on the lines that have it, and count on any other. */
const HABITS: Readonly<Record<Habit, Family>> = {
  await: {
    ty: [["invalid-syntax", OUTSIDE]],
    mypy: ["top-level-await", ["syntax", OUTSIDE], ["misc", OUTSIDE]],
    pyright: [["", OUTSIDE]],
    pyrefly: [["invalid-syntax", OUTSIDE]],
    ruff: ["await-outside-async", ["yield-outside-function", /`await`/], ["invalid-syntax", OUTSIDE]],
  },
  expression: {
    pyright: ["reportUnusedExpression", "reportUnusedCallResult"],
    pyrefly: ["unused-call-result"],
    ruff: ["useless-expression", "useless-comparison"],
  },
  import: {
    pyright: ["reportUnusedImport", "reportDuplicateImport", "reportWildcardImportFromLibrary"],
    pyrefly: ["unused-import"],
    ruff: ["unused-import", "module-import-not-at-top-of-file", "unsorted-imports", "redefined-while-unused"],
  },
};

export function isAboutHabit(habit: Habit, { code = "", message }: Diagnostic, dialect: string = ""): boolean {
  return membersOf(HABITS[habit], dialect).some((member) =>
    typeof member === "string" ? member === code : member[0] === code && member[1].test(message),
  );
}
