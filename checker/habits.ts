import type { Diagnostic } from "./checker.js";
import { membersOf } from "./codes.js";
import type { Family } from "./families/family.js";

/** Things that are normal in a documentation example but flagged in a program, such as a top-level `await`. */
export type Habit = "await" | "expression" | "import";

const OUTSIDE = /\b(?:await|async|asynchronous comprehension)\b.{0,200} (?:outside|only)/;

/** Each checker's diagnostics for a habit. They are ignored only on the lines that have that habit. */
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
