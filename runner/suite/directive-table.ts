import type { Directive } from "./suite.js";

interface DirectiveRow {
  readonly description: string;
  /** What the text after the colon means. */
  readonly text: string;
  readonly example: string;
}

/** Every directive. The parser takes their names from here, and `docs/reference/format.md` its entries. */
export const DIRECTIVES: Readonly<Record<Directive["kind"], DirectiveRow>> = {
  skip: {
    description: "Skips the tests. They are counted as skipped, and the report shows the reason.",
    text: "the reason; optional",
    example: "<!-- skip pyright: it has no plugins -->",
  },
  xfail: {
    description:
      "Expects the test to fail, for example because of a known bug in a checker. If it passes, that is a failure, " +
      "so you notice when the bug is fixed. A crash, a broken library or a package that is not found still fails.",
    text: "the reason; optional",
    example: "<!-- xfail mypy<2: fixed in 2.0 -->",
  },
  "expect-panic": {
    description: "Expects the checker to crash. The test fails if it does not.",
    text: "a part of the crash message; by default, any crash will do",
    example: "<!-- expect-panic: too many cycle iterations -->",
  },
  "snapshot-diagnostics": {
    description:
      "Compares all of a test's diagnostics, except revealed types, with a [snapshot file](#snapshot-files).",
    text: "none",
    example: "<!-- snapshot-diagnostics -->",
  },
  api: {
    description:
      "Makes the section a test of [a package's whole public API](../how-to/api.md), whose listing `-u` writes below " +
      "the directive. It takes no checker names, and the section can have no other code.",
    text: "the name of the package; required",
    example: "<!-- api: shapes -->",
  },
  shared: {
    description:
      "Puts this section's code blocks at the start of every test in its subsections. Use it for common imports " +
      "and classes. It takes no checker names; put `only=` on a code block instead.",
    text: "none",
    example: "<!-- shared -->",
  },
};
