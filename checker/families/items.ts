import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Items of containers and of TypedDicts. */
export const ITEMS: Readonly<Record<string, Family>> = {
  "assignment to an item of a TypedDict": {
    ty: [["invalid-assignment", /^Invalid assignment to key/]],
    mypy: [["typeddict-item", /^Value of .* has incompatible type/]],
    pyright: [general(/Could not assign item.*not assignable/s)],
    pyrefly: [["bad-assignment", /to TypedDict key/]],
  },
  "not subscriptable": {
    ty: ["not-subscriptable"],
    mypy: [["index", /not indexable/]],
    pyright: ["reportIndexIssue", "reportOptionalSubscript"],
    pyrefly: [
      ["bad-index", /^Cannot index.*\n.*has no attribute/],
      ["unsupported-operation", /^(?!`(?:type|TypeAlias)\[).*not subscriptable/],
    ],
  },
  "index out of range": {
    ty: ["index-out-of-bounds"],
    mypy: [misc(/index out of range/)],
    pyright: [general(/^Index .* is out of range/)],
    pyrefly: [["bad-index", /out of range/]],
  },
  "unknown key": {
    ty: ["invalid-typed-dict-key"],
    mypy: [
      ["typeddict-item", /has no key/],
      ["typeddict-unknown-key", /has no key/],
    ],
    pyright: [general(/not a defined key/)],
    pyrefly: [["bad-typed-dict-key", /does not have key/]],
  },
  "extra key": {
    ty: ["unknown-typed-dict-constructor-key"],
    mypy: ["typeddict-unknown-key"],
    pyright: [["reportAssignmentType", /is an undefined item/]],
    pyrefly: [["bad-typed-dict-key", /not defined in/]],
  },
  "missing key": {
    ty: ["missing-typed-dict-key"],
    mypy: [["typeddict-item", /^Missing key|^Expected TypedDict key/]],
    pyright: [["reportAssignmentType", /is required in/]],
    pyrefly: [["bad-typed-dict-key", /^Missing/]],
  },
  "assignment to a read-only key": {
    ty: [["invalid-assignment", /key is marked read-only/]],
    mypy: ["typeddict-readonly-mutated"],
    pyright: [["reportTypedDictNotRequiredAccess", /^Could not assign.*read-only key/s]],
    pyrefly: [["read-only", /^Key /]],
  },
  "value in a TypedDict": {
    ty: [["invalid-argument-type", /^Invalid argument to key/]],
    mypy: [["typeddict-item", /^Incompatible types/]],
    pyright: [
      [
        "reportAssignmentType",
        /^Type "dict\[[^"]*" is not assignable to declared type "[A-Z]\w*"\n.* is not assignable/,
        "also",
      ],
    ],
    pyrefly: [["bad-assignment", /to TypedDict key/]],
  },
  "deletion of a required key": {
    ty: [["invalid-argument-type", /^Cannot delete required key/]],
    mypy: [misc(/of TypedDict .* cannot be deleted/)],
    pyright: [general(/^Could not delete item/)],
    pyrefly: [["unsupported-delete", /in TypedDict/]],
  },
  "deletion of a read-only key": {
    ty: [["invalid-argument-type", /^Cannot delete read-only key/]],
    mypy: [misc(/of TypedDict .* cannot be deleted/)],
    pyright: [["reportTypedDictNotRequiredAccess", /^Could not delete.*read-only key/s]],
    pyrefly: [["unsupported-delete", /in TypedDict/]],
  },
  "key that is not a literal": {
    ty: ["non-literal-typed-dict-key"],
    mypy: ["literal-required"],
    pyrefly: [["bad-typed-dict-key", /^Invalid key for TypedDict/]],
  },
  "type of an index": {
    ty: [["invalid-argument-type", /^Method `__getitem__`/]],
    mypy: [
      ["index", /^Invalid index type/],
      ["call-overload", /of "__getitem__"/],
    ],
    pyright: [
      ["reportArgumentType", /in function "__getitem__"/],
      ["reportCallIssue", /^No overloads for "__getitem__"/],
    ],
    pyrefly: [["bad-index", /^Cannot index.*\n *(?:Argument|No matching overload)/]],
  },
  "no assignment to items": {
    ty: [["invalid-assignment", /^Cannot assign to a subscript/]],
    mypy: [["index", /^Unsupported target for indexed/]],
    pyright: [["reportIndexIssue", /^"__setitem__"/]],
    pyrefly: [["unsupported-operation", /^Cannot set item.*\n.*has no attribute/]],
  },
  "assignment to an item": {
    ty: [["invalid-assignment", /^Invalid subscript assignment/]],
    mypy: [
      ["assignment", /target has type/],
      ["index", /^Invalid index type/],
      ["call-overload", /of "__setitem__"/],
    ],
    pyright: [
      ["reportArgumentType", /in function "__setitem__"/],
      ["reportCallIssue", /^No overloads for "__setitem__"/],
    ],
    pyrefly: [["unsupported-operation", /^Cannot set item.*\n *(?:Argument|No matching overload)/]],
  },
  "no deletion of items": {
    ty: [["not-subscriptable", /^Cannot delete subscript/]],
    mypy: [["attr-defined", /attribute "__delitem__"/]],
    pyright: [["reportIndexIssue", /^"__delitem__"/]],
    pyrefly: [["unsupported-operation", /^Cannot delete item/]],
  },
};
