import fc from "fast-check";
import { expect, test } from "vitest";
import { importsIn } from "../../../checker/python/imports.js";
import { lex } from "../../../checker/python/lexer.js";
import { inspectsModuleName } from "../../../checker/python/module-name.js";
import { importBindings, scopeOf } from "../../../checker/python/scopes.js";
import { isImport, PythonSource } from "../../../checker/python/source.js";

const PIECES = ["a", " ", "#", "# import b", "\\\\", '\\"', "\\'", "{{", "}}", "import c"];
const FIELDS = ["{a}", "{a!r:>{b}}", "{a['#']}", '{1:\\">9}', "{ {1: 2}[1] }"];
const string = fc
  .tuple(
    fc.constantFrom("", "r", "b", "f", "f"),
    fc.constantFrom('"', '"""', "'''"),
    fc.array(fc.constantFrom(...PIECES, ...FIELDS, "\n")),
  )
  .map(
    ([prefix, quotes, parts]) =>
      prefix + quotes + parts.filter((part) => part !== "\n" || quotes !== '"').join("") + quotes,
  );
const simple = fc.oneof(
  string.map((text) => `x = ${text}`),
  fc.constantFrom(
    ...[
      "import a.b as c, d",
      "lazy import e",
      "lazy from f import g",
      "from . import (h,  # import i)\n j as k)",
      "import é",
    ],
    ...["from ..l . m \\\n import n", "from o import *", "raise p from q", "important = 1", "import r, \\\n s"],
  ),
);
const line = fc
  .tuple(
    fc.constantFrom("", "", "if a: "),
    fc.array(simple, { minLength: 1, maxLength: 2 }),
    fc.constantFrom("", "  # 'import t", ' # "'),
  )
  .map(([header, statements, comment]) => header + statements.join("; ") + comment);

test("the fast scans for comments and imports agree with the parser", () => {
  const texts = fc
    .sample(fc.array(line, { maxLength: 4 }), { seed: 1, numRuns: 1500 })
    .map((lines) => lines.join("\n"));
  const readable = texts.map((text) => new PythonSource(text)).filter(({ isReadable }) => isReadable);
  expect(readable.length).toBeGreaterThan(1200);
  for (const source of readable) {
    const comments = lex(source.text.split("\n")).comments.map(({ line: at, index }) => source.startOf(at) + index);
    expect(comments, source.text).toEqual(source.root.descendantsOfType("comment").map(({ startIndex }) => startIndex));
    const parsed = source.statements.filter(isImport).flatMap(({ node }) => importBindings(node));
    const scanned = importsIn(source.text).flatMap(({ module, names }) =>
      (names.length > 0 ? names : [""]).map((name) => `${module}:${name}`),
    );
    expect(scanned, source.text).toEqual(
      parsed.map(({ imported: { module, member = "" } }) => `${module}:${member.replace("*", "")}`),
    );
  }
});

test("a module that is imported by its name counts", () => {
  expect(importsIn('importlib.import_module("a.b")\r\n__import__(name)').map(({ module }) => module)).toEqual(["a.b"]);
});

test.each([
  ["class A[T = int, *Ts = *tuple[B], **P = [C]](D[T]): ...", "A", "B C D int tuple"],
  ["type A[T: B = C] = list[T]", "A", "B C list"],
  ["lazy from a import b as c\nlazy = 1", "c lazy", ""],
  ["type(a).b = c", "", "a c type"],
  ["match a:\n  case B(c, d=[e, *f]) | {g.h: i, **j} as k if m: pass", "c e f i j k", "B a g m"],
  ["[(a := b) for b in c]\nclass D:\n  e = e\n  f = [e for _ in f]", "a D", "c e e f"],
])("in %j, the names are found", (text, bound, read) => {
  const source = new PythonSource(text);
  const module = scopeOf([source.root]);
  const reads = module.all().flatMap((scope) => scope.reads.filter((one) => scope.ownerOf(one) === module));
  const names = (found) => found.map(({ name }) => name);
  expect([source.isReadable, names(module.bindings).join(" "), names(reads).sort().join(" ")]).toEqual([
    true,
    bound,
    read,
  ]);
});

test.each(["def f():", "else:\n    a", "f(1,", "@decorator", 'a = """'])("%j is no Python", (text) => {
  expect(new PythonSource(text).isReadable).toBe(false);
});

test("an expression may be nested deeper than the call stack", () => {
  expect(scopeOf([new PythonSource(`a${" + a".repeat(20_000)}`).root]).reads).toHaveLength(20_001);
});

test.each([
  ['if __name__ == "__main__": pass', false],
  ['print(A.__name__, "__name__ == a")', false],
  ['if "a" != __name__: pass', true],
  ["__file__.split()", true],
])("whether %j looks into the module's name is %s", (text, inspects) =>
  expect(inspectsModuleName(text)).toBe(inspects),
);
