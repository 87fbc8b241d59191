import { ASSIGNMENTS } from "./families/assignments.js";
import { CALLS } from "./families/calls.js";
import { CLASSES } from "./families/classes.js";
import { DEFINITIONS } from "./families/definitions.js";
import { EXPRESSIONS } from "./families/expressions.js";
import type { Family } from "./families/family.js";
import { FUNCTIONS } from "./families/functions.js";
import { GENERICS } from "./families/generics.js";
import { INHERITANCE } from "./families/inheritance.js";
import { ITEMS } from "./families/items.js";
import { PROTOCOLS } from "./families/protocols.js";

/** One family for each mistake. `tests/checker/families.md` has a section for each, which must produce all its codes. */
export const FAMILIES: Readonly<Record<string, Family>> = {
  ...ASSIGNMENTS,
  ...ITEMS,
  ...CALLS,
  ...CLASSES,
  ...EXPRESSIONS,
  ...INHERITANCE,
  ...DEFINITIONS,
  ...FUNCTIONS,
  ...GENERICS,
  ...PROTOCOLS,
};

/** The rules of ty 0.0.74 that 1.5.0 has renamed or split, with their new names. */
export const FORMER_NAMES: Readonly<Record<string, readonly string[]>> = {
  "call-abstract-method": ["abstract-method-call"],
  "call-non-callable": ["not-callable"],
  "call-top-callable": ["call-to-function-with-unknown-signature"],
  "dataclass-field-order": ["invalid-dataclass-field-order"],
  "empty-body": ["invalid-implicit-return-in-function-with-stub-body"],
  "ignore-comment-unknown-rule": ["unknown-rule-in-ignore-comment"],
  "implicit-concatenated-string-type-annotation": ["implicit-string-concatenation-in-annotation"],
  "invalid-attribute-override": ["incompatible-attribute-override"],
  "invalid-key": ["invalid-typed-dict-key", "unknown-typed-dict-constructor-key"],
  "invalid-method-override": ["incompatible-method-override"],
  "invalid-return-type": ["invalid-explicit-return", "invalid-implicit-return"],
  "unresolved-attribute": ["missing-attribute", "missing-union-attribute"],
  "unresolved-import": ["import-not-found", "missing-module-member"],
  "unsound-return-statement": ["unsound-return"],
  "unused-awaitable": ["unused-coroutine"],
};
