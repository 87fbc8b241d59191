import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Names, attributes, operators and statements. */
export const EXPRESSIONS: Readonly<Record<string, Family>> = {
  attribute: {
    ty: ["missing-attribute"],
    mypy: ["attr-defined", misc(/that is not in "__slots__"/)],
    pyright: [
      ["reportAttributeAccessIssue", /is unknown$|not a known attribute|is an init-only field/m],
      general(/is not specified in __slots__/),
    ],
    pyrefly: ["missing-attribute"],
  },
  "attribute of a union": {
    ty: ["missing-union-attribute"],
    mypy: ["union-attr"],
    pyright: ["reportOptionalMemberAccess", ["reportAttributeAccessIssue", /is unknown$/m]],
    pyrefly: ["missing-attribute"],
  },
  module: {
    ty: ["import-not-found"],
    mypy: ["import-not-found", ["import-not-found", /module named "(?<subject>[^"]*)"/, "also"]],
    pyright: ["reportMissingImports"],
    pyrefly: ["missing-import"],
  },
  "member of a module": {
    ty: ["missing-module-member"],
    mypy: [["attr-defined", /^Module "(?:.*? attribute "(?<subject>[^"]*)")?/]],
    pyright: [["reportAttributeAccessIssue", /unknown import symbol/]],
    pyrefly: ["missing-module-attribute"],
  },
  name: {
    ty: ["unresolved-reference"],
    mypy: ["name-defined"],
    pyright: ["reportUndefinedVariable"],
    pyrefly: ["unknown-name"],
    ruff: ["undefined-name"],
  },
  "use before definition": {
    ty: ["unresolved-reference"],
    mypy: ["used-before-def", "has-type"],
    zuban: ["used-before-def"],
    pyright: ["reportUnboundVariable"],
    pyrefly: [["unbound-name", / is uninitialized/]],
  },
  "deleted name": {
    ty: ["unresolved-reference"],
    mypy: [misc(/read deleted variable/)],
    pyright: ["reportUnboundVariable"],
    pyrefly: [["unbound-name", / is uninitialized/]],
  },
  "possibly unbound name": {
    ty: ["possibly-unresolved-reference"],
    mypy: ["possibly-undefined"],
    zuban: [],
    pyright: ["reportPossiblyUnboundVariable"],
    pyrefly: [["unbound-name", /may be uninitialized/]],
  },
  operator: {
    ty: ["unsupported-operator"],
    mypy: [["operator", /^Unsupported/]],
    pyright: [
      "reportOperatorIssue",
      "reportOptionalOperand",
      ["reportUnusedExpression", /^Expression value is unused/, "companion"],
    ],
    pyrefly: ["unsupported-operation", ["not-iterable", /^`(?:not )?in` is not/]],
  },
  "not iterable": {
    ty: ["not-iterable"],
    mypy: [["attr-defined", /not iterable/], ["union-attr", /not iterable/], misc(/object is not iterable$/)],
    pyright: [general(/" is not iterable/), "reportOptionalIterable"],
    pyrefly: ["not-iterable"],
  },
  "not awaitable": {
    ty: ["invalid-await"],
    mypy: [misc(/in "await"/)],
    pyright: [general(/" is not awaitable/)],
    pyrefly: ["not-async"],
  },
  raise: {
    ty: ["invalid-raise"],
    mypy: [misc(/^Exception must/)],
    pyright: [general(/^Invalid exception class or object/)],
    pyrefly: ["bad-raise"],
  },
  // pyright gives a syntax error no code.
  syntax: {
    ty: ["invalid-syntax"],
    mypy: ["syntax"],
    pyright: [""],
    pyrefly: ["parse-error"],
    ruff: ["invalid-syntax"],
  },
  "context manager": {
    ty: ["invalid-context-manager"],
    mypy: [["attr-defined", /attribute "__a?(?:enter|exit)__"/]],
    pyright: [general(/cannot be used with "(?:async )?with"/)],
    pyrefly: ["bad-context-manager"],
  },
  "too many patterns": {
    ty: [["invalid-match-pattern", /^Too many positional/]],
    mypy: [misc(/^Too many positional patterns/)],
    pyright: [general(/^Too many positional patterns/)],
    pyrefly: [["bad-match", /out of range/]],
  },
};
