import type { Family } from "./family.js";
import { general, misc } from "./family.js";

const UNEXPECTED_KEYWORD = /^Unexpected keyword argument "(?<subject>[^"]*)"/;

/** Groups of families. A checker may report several families of a group for one mistake. */
export const REPORTED_TOGETHER: readonly (readonly string[])[] = [
  // A misplaced argument counts as an extra one, and also leaves its parameter without a value.
  [
    "missing argument",
    "too many arguments",
    "unknown keyword",
    "argument given twice",
    "positional-only parameter by keyword",
  ],
  // Each member of a union is called.
  ["not callable", "call of an optional"],
];

/** In a call of an overloaded function, some checkers report one of these, and others that no overload matches. */
export const WRONG_ARGUMENTS: readonly string[] = [
  "argument",
  "item of a list argument",
  "item of a dict argument",
  "item of a set argument",
  "bound of a type variable",
];

/** Calls and return values. */
export const CALLS: Readonly<Record<string, Family>> = {
  argument: {
    ty: ["invalid-argument-type"],
    mypy: ["arg-type", misc(/^Cannot infer (?:value of type parameter|type argument)/)],
    zuban: ["arg-type"],
    pyright: ["reportArgumentType"],
    pyrefly: ["bad-argument-type"],
  },
  "item of a list argument": {
    ty: [["invalid-argument-type", /^Argument to .*found `(?:\w+\[[^`]*)?list\[/, "also"]],
    mypy: ["list-item"],
    pyright: [["reportArgumentType", /^Argument of type "(?:\w+\[[^"]*)?list\[/, "also"]],
    pyrefly: [["bad-argument-type", /^Argument `(?:\w+\[[^`]*)?list\[/, "also"]],
  },
  "item of a dict argument": {
    ty: [["invalid-argument-type", /^Argument to .*found `(?:\w+\[[^`]*)?dict\[/, "also"]],
    mypy: ["dict-item"],
    pyright: [["reportArgumentType", /^Argument of type "(?:\w+\[[^"]*)?dict\[/, "also"]],
    pyrefly: [["bad-assignment", /to dict (?:key|value) type/]],
  },
  "item of a set argument": {
    ty: [["invalid-argument-type", /^Argument to .*found `(?:\w+\[[^`]*)?set\[/, "also"]],
    mypy: [["arg-type", /to <set>|^Set item/]],
    pyright: [["reportArgumentType", /^Argument of type "(?:\w+\[[^"]*)?set\[/, "also"]],
    pyrefly: [["bad-argument-type", /^Argument `(?:\w+\[[^`]*)?set\[/, "also"]],
  },
  "bound of a type variable": {
    ty: [
      ["invalid-argument-type", /does not satisfy upper bound(?!.*`Self`$)/],
      // Where two arguments pick different constraints, some checkers call the second a wrong argument.
      ["invalid-argument-type", /does not satisfy constraints/, "also"],
    ],
    mypy: [["type-var", /^Value of type variable/]],
    pyright: [["reportArgumentType", /^[^\n]* of type "\w+@\w+"/, "also"]],
    pyrefly: ["bad-specialization"],
  },
  "missing argument": {
    ty: ["missing-argument"],
    mypy: [["call-arg", /^Missing|^Too few/]],
    zuban: [["call-arg", /^Missing|^Too few/], misc(/^ParamSpec arguments must be/)],
    pyright: [["reportCallIssue", /missing for param|more positional|^Arguments for ParamSpec .* are missing/]],
    pyrefly: [
      "missing-argument",
      ["bad-argument-count", /more positional/],
      ["invalid-param-spec", /^Expected \*-unpacked/, "stray"],
    ],
  },
  "too many arguments": {
    ty: ["too-many-positional-arguments"],
    mypy: [["call-arg", /^Too many/]],
    pyright: [["reportCallIssue", /^Expected \d+ positional/]],
    pyrefly: ["bad-argument-count", "unexpected-positional-argument"],
  },
  "unknown keyword": {
    ty: ["unknown-argument"],
    mypy: [["call-arg", UNEXPECTED_KEYWORD]],
    pyright: [["reportCallIssue", /^No parameter named/]],
    pyrefly: ["unexpected-keyword"],
  },
  "argument given twice": {
    ty: ["parameter-already-assigned"],
    mypy: [misc(/multiple values for keyword argument "(?<subject>[^"]*)"/)],
    zuban: [["call-arg", /multiple values/]],
    pyright: [["reportCallIssue", /already assigned/]],
    pyrefly: ["bad-keyword-argument"],
  },
  "positional-only parameter by keyword": {
    ty: ["positional-only-parameter-as-kwarg"],
    mypy: [["call-arg", UNEXPECTED_KEYWORD]],
    pyright: [["reportCallIssue", /^No parameter named/]],
    pyrefly: ["unexpected-keyword"],
  },
  overload: {
    ty: ["no-matching-overload"],
    mypy: ["call-overload"],
    pyright: [
      ["reportCallIssue", /^No overloads for "(?!__[gs]etitem__")(?<subject>[^"]*)"/],
      ["reportArgumentType", /^Argument of type(?:.* in function "(?<subject>[^"]*)")?/, "companion"],
    ],
    pyrefly: ["no-matching-overload"],
  },
  "not callable": {
    ty: ["not-callable"],
    mypy: [["operator", /^(?!"None" ).*not callable/]],
    pyright: [["reportCallIssue", /not callable/]],
    pyrefly: ["not-callable"],
  },
  "call of an optional": {
    ty: [["not-callable", /^Object of type `None`/]],
    mypy: [misc(/not callable/)],
    zuban: [["operator", /^"None" not callable/]],
    pyright: ["reportOptionalCall"],
    pyrefly: [["not-callable", /got `None`/]],
  },
  "abstract class": {
    ty: ["abstract-class-instantiation"],
    mypy: ["abstract", misc(/^Cannot instantiate protocol/)],
    pyright: ["reportAbstractUsage"],
    pyrefly: ["bad-instantiation"],
  },
  "return value": {
    ty: ["invalid-explicit-return"],
    mypy: ["return-value", misc(/^Return statement in function which does not return/)],
    pyright: ["reportReturnType", general(/cannot include a return statement/)],
    pyrefly: [["bad-return", /^(?!Generator function|.*missing an explicit)/]],
  },
  "missing return": {
    ty: ["invalid-implicit-return"],
    mypy: ["return", misc(/^Implicit return in function/)],
    zuban: [["return-value", /implicitly returns|Missing return/], misc(/^Implicit return in function/)],
    pyright: [["reportReturnType", /must return value|"NoReturn" cannot return "None"/]],
    pyrefly: [["bad-return", /missing an explicit/]],
  },
  "unused coroutine": {
    ty: ["unused-coroutine"],
    mypy: ["unused-coroutine"],
    pyright: ["reportUnusedCoroutine"],
    pyrefly: ["unused-coroutine"],
  },
  assert_type: {
    ty: ["type-assertion-failure"],
    mypy: ["assert-type"],
    zuban: [misc(/^Expression is of type/)],
    pyright: ["reportAssertTypeFailure"],
    pyrefly: ["assert-type"],
  },
  assert_never: {
    ty: [["type-assertion-failure", /is not equivalent to `Never`|does not have asserted type `Never`/]],
    mypy: [["arg-type", /"assert_never"/]],
    pyright: [["reportArgumentType", /"assert_never"/]],
    pyrefly: [["bad-argument-type", /assert_never/]],
  },
  "type of self": {
    ty: [["invalid-argument-type", /^Argument to bound method `(\w+)\.\w+` .*(?:Expected|found) `\1\b/, "also"]],
    mypy: [misc(/^Invalid self argument/)],
    pyright: [["reportAttributeAccessIssue", /Could not bind method/]],
    pyrefly: [["bad-argument-type", /to parameter `self`/]],
  },
  yield: {
    ty: ["invalid-yield"],
    mypy: [misc(/^Incompatible types in "yield/)],
    pyright: [["reportReturnType", /^Return type of (?:async )?generator/]],
    pyrefly: ["invalid-yield"],
  },
  deprecated: {
    ty: ["deprecated"],
    mypy: ["deprecated"],
    pyright: ["reportDeprecated"],
    pyrefly: ["deprecated"],
  },
  "redundant cast": {
    ty: ["redundant-cast"],
    mypy: ["redundant-cast"],
    zuban: [],
    pyright: ["reportUnnecessaryCast"],
    pyrefly: ["redundant-cast"],
  },
};
