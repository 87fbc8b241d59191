import fc from "fast-check";
import { expect, test } from "vitest";
import { lex } from "../../../../checker/python/lexer.js";
import { formatExpectation } from "../../../../runner/suite/assertions/assertion.js";
import { parseComment } from "../../../../runner/suite/assertions/parse.js";

const SYNTAX = { checkers: ["ty", "mypy"] };

test.each([
  ["# eror: [x]", "# error:"],
  ["# error[x]:", "# error:"],
  ["# eror: [x | y]", "# error:"],
  ["# warning: [x | y]", "# error:"],
  ["# Error: [x]", "# error:"],
  ["# error [x]", "# error:"],
  ["# errors: [x]", "# error:"],
  ["# reveal: int", "# revealed:"],
  ["# Revealed: int", "# revealed:"],
  ["# revealed int", "# revealed:"],
  ["# mpyy-error: [x]", "# mypy-error:"],
  ["# mypy_error: [x]", "# mypy-error:"],
  ["# snapshots", "# snapshot"],
  ["# ty,mypy-error: [x]", "# ty-error:"],
  ["# mypy error: [x]", "# mypy-error:"],
  ["# mypy: error: [x]", "# mypy-error:"],
  ["# mypy: revealed: int", "# mypy-revealed:"],
  ["# warning: [deprecated]", "# error:"],
  ["# expected error: [x]", "# error:"],
  ["# error - [x]", "# error:"],
  ["# E: Argument 1 has incompatible type  [arg-type]", "# error:"],
  ["# E?", "# error:"],
  ['# N: Revealed type is "int"', "# revealed:"],
  ["# revealed type: int", "# revealed:"],
  ["# E", "# error:"],
  ["# E:", "# error:"],
  ["# E: wrong on purpose", "# error:"],
  ["#E:4:bad", "# error:"],
  ["# W: unused", "# error:"],
  ['# N: "f" defined here', "# note:"],
  ["# R:int", "# revealed:"],
  ["# ER: .*", "# error:"],
  ["# EXPECTED_TYPE: int", "# revealed:"],
  ["# EXPECTED_MYPY: no", "# error:"],
  ["# $ExpectType int", "# revealed:"],
  ["# error(ty): [x]", "# ty-error:"],
  ["# error(mypy)", "# mypy-error:"],
  ["# error?(ty, mypy): [x]", "# ty-error:"],
  ["# error (mypy): [x]", "# mypy-error:"],
  ["# error[mypy]: [x]", "# mypy-error:"],
  ["# error-ty: [x]", "# ty-error:"],
  ["# revealed(mpyy): int", "# mypy-revealed:"],
  ["# revealed(3.12): int", "# revealed:"],
  ["# snapshot(ty)", "# ty-snapshot"],
])("%s is a near miss", (comment, meant) => {
  expect(parseComment(`x  ${comment}`, 3, 1, SYNTAX).problem).toContain(`Did you mean \`${meant}\`?`);
});

test.each([
  "# type: int",
  "# TODO: error: later",
  "# Error: this raises",
  "# errors are fine here",
  "# reviewed: twice",
  "# error handling",
  "# warning: this is slow",
  "# mypy: disallow-any-generics",
  "# mypy error, since it cannot know",
  "# T: the type of an item",
  "# R: the result",
  "# E is the type of an element",
  "# error(s) may follow",
  "# error(s): none so far",
  "# error (expected)",
  "# error (in strict mode): the call is ambiguous",
  "# note(alice): this is slow",
  "# snapshot (taken earlier)",
  "# N: the number of items",
  "# info: see [the manual](a.md)",
])("%s is prose", (comment) => expect(parseComment(`x  ${comment}`, 3, 1, SYNTAX)).toEqual({ assertions: [] }));

test.each(["# R: Box", "# T: Box", "# N: a box"])("%s is a mark after a reveal", (comment) => {
  expect(parseComment(`reveal_type(x)  ${comment}`, 16, 1, SYNTAX).problem).toContain("`# revealed:`");
});

test.each([
  ["# error(ty): [x]", true],
  ["# revealed(strict): int", true],
  ["# snapshot(strict)", true],
  ["# E", true],
  ["# E: Argument 1 has incompatible type", true],
  ["# EXPECTED_TYPE: int", true],
  ["# E: energy", false],
  ["# EXPECTED_OUTPUT: 3", false],
  ["# error(message)", false],
  ["# error: it fails", false],
  ['# Revealed type is "int"', false],
  ["# mypy: error: Too many arguments", false],
])("on a page, %s is a mistake: %s", (comment, isMistake) => {
  expect(parseComment(`x  ${comment}`, 3, 1, { ...SYNTAX, lenient: true }).problem !== undefined).toBe(isMistake);
});

test("any text gives assertions or a problem, and what is read can be written again", () => {
  const parts = [
    "#",
    " ",
    "  # ",
    "error",
    "revealed",
    "snapshot",
    "note",
    "ty-",
    ":",
    ": ",
    "?",
    "[",
    "a",
    "]",
    '"',
    "'",
    "/",
    "\\",
    "8",
    "none",
    "{",
    "}",
    "f",
    "\n",
    '"""',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 25, size: "max" }), (pieces) => {
      const lines = `x  # ${pieces.join("")}`.split("\n");
      for (const { line, index } of lex(lines).comments) {
        expect(lines[line - 1][index]).toBe("#");
        for (const assertion of parseComment(lines[line - 1], index, line, SYNTAX).assertions) {
          expect(assertion.end).toBeGreaterThan(assertion.start);
          expect(parseComment(formatExpectation(assertion), 0, 1, SYNTAX).assertions[0]?.kind).toBe(assertion.kind);
        }
      }
    }),
    { seed: 4, numRuns: 5000 },
  );
});

test.each([
  ["# error: [a|b]", "# error: [a | b]"],
  ['# mypy-error?: 3 [ a |  b | c ] "d | e"', '# mypy-error?: 3 [a | b | c] "d | e"'],
  ["# error?: [a | b] one-of=x", "# error?: [a | b] one-of=x"],
])("%s has several codes", (comment, written) => {
  expect(parseComment(comment, 0, 1, SYNTAX).assertions.map(formatExpectation)).toEqual([written]);
});

test.each(["[a | ]", "[|]", "[a || b]", "[a b | c]", "[a,b]"])("%s is no list of codes", (codes) => {
  expect(parseComment(`# error: ${codes}`, 0, 1, SYNTAX)).toEqual({
    assertions: [],
    problem: expect.stringContaining("|"),
  });
});
