// Finds imports from tokens. The imports of every test and library in a batch are needed, and parsing all that text
// would be too slow. Tokens are enough because `import` is a keyword with no other meaning. A test compares the results
// with CPython's `ast`.

import { masked, type Token, tokensIn } from "./lexer.js";

/** One module of an `import` statement, with the names that are taken from it. */
export interface Import {
  /** The module as written, including the leading dots of a relative import. */
  readonly module: string;
  readonly names: readonly string[];
  /** Whether the statement starts in the first column, and so always runs. */
  readonly isUnindented?: boolean;
}

/** Functions that import the module whose name they are given. */
const IMPORTERS = ["import_module", "__import__"];

/** The dotted names in a list such as `a.b as c, d`. */
function namesIn(tokens: readonly Token[]): string[] {
  const items: string[][] = [[]];
  for (const { text } of tokens) {
    if (text === ",") items.push([]);
    else if (text !== "(") items.at(-1)?.push(text);
  }
  const withoutAlias = (words: string[]): string[] =>
    words.includes("as") ? words.slice(0, words.indexOf("as")) : words;
  return items.map((words) => withoutAlias(words).join("")).filter((name) => name !== "" && name !== "*");
}

function endOf(code: string, mark: string, from: number): number {
  const found = code.indexOf(mark, from);
  return found < 0 ? code.length : found;
}

/** Reads the statement whose `import` is the token at `index`. `rest` is the code after that token. */
function readStatement(tokens: readonly Token[], index: number, rest: () => Token[]): Import[] {
  const before = tokens.slice(0, index);
  const head = before.slice(before.findLastIndex(({ text }) => text === ";" || text === ":") + 1);
  const from = head.findIndex(({ text }) => text === "from");
  const isUnindented = (head[0] ?? tokens[index])?.offset === 0;
  const after = tokens[index + 1]?.text === "(" ? rest() : tokens.slice(index + 1);
  const end = after.findIndex(({ text }) => text === ";");
  const names = namesIn(end < 0 ? after : after.slice(0, end));
  if (from < 0) return names.map((module) => ({ module, names: [], isUnindented }));
  return [{ module: namesIn(head.slice(from + 1)).join(""), names, isUnindented }];
}

/** The imports in a text, including calls such as `importlib.import_module("a")` with a literal name. */
export function importsIn(content: string): Import[] {
  if (!content.includes("import")) return [];
  const text = content.replace(/\r\n?/g, "\n");
  const code = codeWithImports(text);
  const found: Import[] = [];
  for (let at = code.indexOf("import"); at >= 0; at = code.indexOf("import", endOf(code, "\n", at))) {
    const start = code.lastIndexOf("\n", at) + 1;
    const tokens = tokensIn(code.slice(start, endOf(code, "\n", at)));
    tokens.forEach(({ text: word, offset }, index) => {
      const inBrackets = (): Token[] =>
        tokensIn(code.slice(start + offset + word.length, endOf(code, ")", start + offset)));
      if (word === "import") found.push(...readStatement(tokens, index, inBrackets));
      const literal = IMPORTERS.includes(word) && tokens[index + 1]?.text === "(" ? inBrackets()[1] : undefined;
      if (!literal?.text.startsWith('"')) return;
      const from = start + offset + word.length + literal.offset;
      found.push({ module: text.slice(from + 1, from + literal.text.length - 1), names: [] });
    });
  }
  return found;
}

/** The masked text up to the end of its last import. Stopping there skips most of a long file. */
function codeWithImports(text: string): string {
  const head = masked(text.slice(0, endOf(text, "\n", text.lastIndexOf("import"))));
  const goesOn = head.endsWith("\\") || head.lastIndexOf("(") > head.lastIndexOf(")");
  return (goesOn ? masked(text) : head).replaceAll("\\\n", "  ");
}

/** Packages are never nested this deep, and the prefixes of a longer name would take quadratic space. */
const MAX_PACKAGE_DEPTH = 100;

/** `a`, `a.b` and `a.b.c` for `a.b.c`. */
export function prefixesOf(module: string): string[] {
  return module.split(".", MAX_PACKAGE_DEPTH).map((_, index, parts) => parts.slice(0, index + 1).join("."));
}

/** The absolute name of a module that is imported from this package, with any leading dots resolved. */
export function resolveModule(written: string, inPackage: readonly string[]): string {
  const rest = written.replace(/^\.+/, "");
  const dots = written.length - rest.length;
  const base = dots === 0 ? [] : inPackage.slice(0, Math.max(0, inPackage.length + 1 - dots));
  return [...base, rest].filter(Boolean).join(".");
}

/** The modules that an import may load, given the package that it is in. */
export function modulesOfImport({ module, names }: Import, inPackage: readonly string[]): string[] {
  const whole = resolveModule(module, inPackage);
  return whole === "" ? [...names] : [...prefixesOf(whole), ...names.map((name) => `${whole}.${name}`)];
}

export function modulesImportedBy(content: string, inPackage: readonly string[]): string[] {
  return importsIn(content).flatMap((one) => modulesOfImport(one, inPackage));
}
