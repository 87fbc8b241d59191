// MDTEST_STDLIB_STEP=1 takes every file of the standard library, and MDTEST_STDLIB_PYTHON another Python's.
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { beforeAll, expect, test } from "vitest";
import { importsIn } from "../../../checker/python/imports.js";
import { lex } from "../../../checker/python/lexer.js";
import { scopeOf } from "../../../checker/python/scopes.js";
import { PythonSource } from "../../../checker/python/source.js";
import { uv } from "../../harness.js";

let files = [];
let readable = [];

beforeAll(async () => {
  const python = process.env.MDTEST_STDLIB_PYTHON ?? (await uv.python()).executable;
  const script = fileURLToPath(new URL("describe.py", import.meta.url));
  const { stdout } = await execa(python, [script, process.env.MDTEST_STDLIB_STEP ?? "25"], { maxBuffer: 2 ** 29 });
  files = stdout.split("\n").map((line) => JSON.parse(line));
  readable = files
    .map((one) => ({ ...one, source: new PythonSource(one.text) }))
    .filter(({ source }) => source.isReadable);
});

const disagreements = (some, compare) => some.flatMap((one) => compare(one).map((what) => `${one.file}: ${what}`));
const without = (names, others) => [...new Set(names)].filter((name) => !others.includes(name));
// CPython mangles private names and normalizes those that are not ASCII.
const plain = (names) => names.filter((name) => !/__|[^\w]/.test(name));

test("the parser reads all but a few files", () => {
  expect(readable.length).toBeGreaterThan(Math.max(20, files.length * 0.98));
});

test("imports are those of ast", () => {
  const compare = ({ text, imports }) => {
    const found = importsIn(text).filter(({ isUnindented }) => isUnindented !== undefined);
    const ours = found.map(({ module, names }) => `${module}:${names}`);
    return [...without(ours, imports), ...without(imports, ours)];
  };
  expect(disagreements(files, compare)).toEqual([]);
});

test("comments are those of tokenize", () => {
  const compare = ({ text, comments }) => {
    const ours = lex(text.split("\n")).comments.map(({ line }) => line);
    return [...without(ours, comments), ...without(comments, ours)];
  };
  expect(disagreements(files, compare)).toEqual([]);
});

test("statements are those of ast", () => {
  const compare = ({ source, statements }) => {
    const count = source.statements.filter(({ kind, node }) => kind !== "clause" || node.type === "elif_clause").length;
    return count === statements ? [] : [`${count} for ${statements}`];
  };
  expect(disagreements(readable, compare)).toEqual([]);
});

test("the names that a module binds and reads are those of symtable", () => {
  const compare = ({ source, bound, read, mayRead }) => {
    const module = scopeOf([source.root]);
    const scopes = module.all();
    const binds = plain(module.bindings.map(({ name }) => name));
    const reads = plain(
      scopes.flatMap((scope) => scope.reads.filter((one) => scope.ownerOf(one) === module).map(({ name }) => name)),
    );
    // From 3.12 on, symtable counts the variables of a comprehension in the scope around it.
    const inlined = scopes.flatMap(({ kind, bindings }) =>
      kind === "comprehension" ? bindings.map(({ name }) => name) : [],
    );
    return [
      ...without(binds, bound).map((name) => `${name} is not bound`),
      ...without(plain(bound), [...binds, ...inlined]).map((name) => `${name} is bound`),
      ...without(reads, mayRead).map((name) => `${name} is not read`),
      ...without(plain(read), [...reads, ...inlined]).map((name) => `${name} is read`),
    ];
  };
  expect(
    disagreements(
      readable.filter(({ isConfused }) => !isConfused),
      compare,
    ),
  ).toEqual([]);
});
