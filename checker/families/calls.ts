import type { Family } from "./family.js";
import { misc } from "./family.js";

/** Calls, and what functions give back. */
export const CALLS: Readonly<Record<string, Family>> = {
  argument: {
    ty: ["invalid-argument-type"],
    mypy: ["arg-type"],
    pyright: ["reportArgumentType"],
    pyrefly: ["bad-argument-type"],
  },
  "item of an argument": {
    ty: ["invalid-argument-type"],
    mypy: ["list-item", "dict-item"],
    pyright: ["reportArgumentType"],
    pyrefly: ["bad-argument-type", ["bad-assignment", /to dict (?:key|value) type/, "also"]],
  },
  "bound of a type variable": {
    ty: [["invalid-argument-type", /does not satisfy/, "also"]],
    mypy: [["type-var", /^Value of type variable/]],
    pyright: [["reportArgumentType", /^[^\n]* of type "\w+@\w+"/, "also"]],
    pyrefly: ["bad-specialization"],
  },
  "missing argument": {
    ty: ["missing-argument"],
    mypy: [["call-arg", /^Missing|^Too few/]],
    pyright: [["reportCallIssue", /missing for param|more positional/]],
    pyrefly: ["missing-argument", ["bad-argument-count", /more positional/]],
  },
  "too many arguments": {
    ty: ["too-many-positional-arguments"],
    mypy: [["call-arg", /^Too many/]],
    pyright: [["reportCallIssue", /^Expected \d+ positional/]],
    pyrefly: ["bad-argument-count", "unexpected-positional-argument"],
  },
  "unknown keyword": {
    ty: ["unknown-argument"],
    mypy: [["call-arg", /^Unexpected keyword/]],
    pyright: [["reportCallIssue", /^No parameter named/]],
    pyrefly: ["unexpected-keyword"],
  },
  "argument given twice": {
    ty: ["parameter-already-assigned"],
    mypy: [misc(/multiple values/)],
    zuban: [["call-arg", /multiple values/]],
    pyright: [["reportCallIssue", /already assigned/]],
    pyrefly: ["bad-keyword-argument"],
  },
  "positional-only parameter by keyword": {
    ty: ["positional-only-parameter-as-kwarg"],
    mypy: [["call-arg", /^Unexpected keyword/]],
    pyright: [["reportCallIssue", /^No parameter named/]],
    pyrefly: ["unexpected-keyword"],
  },
  overload: {
    ty: ["no-matching-overload"],
    mypy: ["call-overload"],
    pyright: [
      ["reportCallIssue", /^No overloads(?! for "__[gs]etitem__")/],
      ["reportArgumentType", /^Argument of type/, "companion"],
    ],
    pyrefly: ["no-matching-overload"],
  },
  "not callable": {
    ty: ["not-callable"],
    mypy: [["operator", /not callable/]],
    pyright: [["reportCallIssue", /not callable/]],
    pyrefly: ["not-callable"],
  },
  "call of an optional": {
    ty: ["not-callable"],
    mypy: [misc(/not callable/)],
    zuban: [["operator", /not callable/]],
    pyright: ["reportOptionalCall"],
    pyrefly: ["not-callable"],
  },
  "abstract class": {
    ty: ["abstract-class-instantiation"],
    mypy: ["abstract", misc(/^Cannot instantiate protocol/)],
    pyright: ["reportAbstractUsage"],
    pyrefly: ["bad-instantiation"],
  },
  "return value": {
    ty: ["invalid-explicit-return"],
    mypy: ["return-value"],
    pyright: ["reportReturnType"],
    pyrefly: ["bad-return"],
  },
  "missing return": {
    ty: ["invalid-implicit-return"],
    mypy: ["return"],
    zuban: [["return-value", /implicitly returns|Missing return/]],
    pyright: [["reportReturnType", /must return value/]],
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
    ty: [["invalid-argument-type", /^Argument to bound method/, "also"]],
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
