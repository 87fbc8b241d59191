import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { fence, named, py, section } from "../../harness.js";
import { editor, positionOf, textIn } from "./editor.js";

const LIBRARY = {
  "src/lib.py": 'def greet(name: str, times: int = 1) -> bytes:\n    """Says hello."""\n    return b""\n',
};
const indented = (text) => `- Item\n\n${text.replace(/^(?=.)/gm, "  ")}`;
const SUITE = [
  section(
    "First",
    named("shapes.py", "class Circle:\n    radius: float"),
    py("import lib\nfrom shapes import Circle\n\ncircle = Circle()"),
    indented(py('"😀😀"; circle.radius\nlib.greet("a", 2)')),
  ),
  section("Second", py("circle = [1]\ncircle.append")),
].join("");
const labels = (list) => list.items.map(({ label }) => label);
const starts = (locations) => locations.map(({ uri, range }) => [uri, range.start]);

test.each(["ty", "pyright", "pyrefly", "zuban"])("%s helps inside fences", async (checker) => {
  const scratch = "mdtest-";
  const { type, ask, uri } = await editor({
    ...LIBRARY,
    "mdtest.toml": `checkers = ["${checker}"]\npaths = ["src"]\n`,
  });
  type("a.md", SUITE);
  const hover = await ask("hover", "a.md", "circle.ra‸dius");
  expect(JSON.stringify(hover.contents)).toContain("float");
  if (hover.range) expect(textIn(SUITE, hover.range)).toMatch(/^(circle\.)?radius$/);
  expect(JSON.stringify(await ask("hover", "a.md", "cir‸cle = Circle"))).not.toContain(scratch);
  expect(labels(await ask("completion", "a.md", "circle.‸radius"))).toContain("radius");
  expect((await ask("signatureHelp", "a.md", '"a", ‸2')).signatures[0].label).toContain("times: int");
  expect(starts(await ask("definition", "a.md", "circle.ra‸dius"))).toEqual([
    [uri("a.md"), positionOf(SUITE, "radius: float")],
  ]);
  expect(starts(await ask("definition", "a.md", "; cir‸cle"))).toEqual([
    [uri("a.md"), positionOf(SUITE, "circle = Circle")],
  ]);
  expect(starts(await ask("definition", "a.md", "lib.gr‸eet"))).toEqual([
    [uri("src/lib.py"), { line: 0, character: 4 }],
  ]);
  for (const found of await ask("definition", "a.md", "radius: fl‸oat"))
    expect([existsSync(fileURLToPath(found.uri)), /mdtest-\w+-\w{6}\//.test(found.uri)]).toEqual([true, false]);

  expect(JSON.stringify(await ask("hover", "a.md", "cir‸cle.append"))).toContain("list[int]");
  type("a.md", SUITE.replace("[1]", "['']"));
  expect(JSON.stringify(await ask("hover", "a.md", "cir‸cle.append"))).toContain("list[str]");
  expect(await ask("hover", "a.md", "## Se‸cond")).toBeNull();
});

test("a test for a checker without a language server gets the default checker's help", async () => {
  const { type, ask } = await editor({ "mdtest.toml": 'checkers = ["ruff"]\n' });
  type("a.md", fence("py only=ruff", "number = [1]\nnumber."));
  expect(labels(await ask("completion", "a.md", "number.‸\n"))).toContain("append");
});

test("help works behind prompts, across the examples of a page, and shows no made-up name", async () => {
  const page =
    "Title\n=====\n\n>>> class Box: ...\n>>> size: object = Box()\n>>> n = 1\n\nLater:\n\n    >>> n = 'a'\n    >>> '😀', size, n\n    >>> n.\n";
  const { type, ask, uri } = await editor({ "mdtest.toml": 'preset = "docs"\n' });
  type("a.rst", page);
  const hover = await ask("hover", "a.rst", "', si‸ze");
  expect([textIn(page, hover.range), hover.contents.value]).toEqual(["size", expect.stringContaining("Box")]);
  expect(starts(await ask("definition", "a.rst", "', si‸ze"))).toEqual([
    [uri("a.rst"), positionOf(page, "size: object")],
  ]);
  expect(labels(await ask("completion", "a.rst", ">>> n.‸\n"))).toContain("upper");
  expect(JSON.stringify(await ask("completion", "a.rst", ">>> ‸n = 1"))).not.toContain("mdtest_");
  expect(await ask("hover", "a.rst", ">‸>> n = 1")).toBeNull();
});

test("in a Python test, definitions lead to the real files of its project", async () => {
  const { type, ask, uri } = await editor({
    "mdtest.toml": 'include = ["tests/t.py"]\n',
    "tests/t.py": "",
    "tests/near.py": "a = 1\n",
    "pkg/far.py": "b = 1\n",
  });
  type("tests/t.py", "from near import a\nfrom pkg.far import b\nc = 1\nprint(a, b, c)\n");
  const files = [];
  for (const piece of ["(‸a,", " ‸b,", " ‸c)"]) files.push((await ask("definition", "tests/t.py", piece))[0].uri);
  expect(files).toEqual(["tests/near.py", "pkg/far.py", "tests/t.py"].map(uri));
});

test("error codes are completed, and those that are reported on the line come first", async () => {
  const { type, ask } = await editor({ "mdtest.toml": 'checkers = ["ty", "zuban"]\n' });
  const text = py("# error: [\nnope\nx: int = ''  # zuban-error: [a | ass]\nlist[");
  type("a.md", text.replace("\nlist[", ""));
  const first = (list) => labels({ items: list.items.filter(({ sortText }) => sortText.startsWith("0")) });
  const complete = async (piece) => {
    for (;;) {
      const list = await ask("completion", "a.md", piece);
      if (!list.isIncomplete) return list;
    }
  };
  const plain = await complete("# error: [‸");
  expect(first(plain)).toEqual(["unresolved-reference", "name-defined"]);
  expect(labels(plain)).toEqual(expect.arrayContaining(["invalid-argument-type", "arg-type"]));
  const own = await complete("| ass‸");
  expect([first(own), textIn(text, own.items[0].textEdit.range)]).toEqual([["assignment"], "ass"]);
  expect(labels(own)).not.toContain("invalid-argument-type");
  type("a.md", text);
  expect(await ask("completion", "a.md", "list[‸", { context: { triggerKind: 2, triggerCharacter: "[" } })).toBeNull();
});

test("the tests are the document's symbols", async () => {
  const text = `# Top\n\n${section("A", py("1"))}## Prose\n\n## B\n\n###\n\n${py("2")}`;
  const tree = (symbols) => symbols.map(({ name, range, children }) => [name, range.start.line, ...tree(children)]);
  const nested = await editor();
  nested.type("a.md", text);
  expect(tree(await nested.ask("documentSymbol", "a.md", ""))).toEqual([
    ["Top", 0, ["A", 2], ["B", 10, ["(no title)", 12]]],
  ]);
  const flat = await editor({}, { capabilities: {} });
  flat.type("a.md", text);
  expect((await flat.ask("documentSymbol", "a.md", "")).map(({ name }) => name)).toEqual([
    "Top - A",
    "Top - B - (no title)",
  ]);
});
