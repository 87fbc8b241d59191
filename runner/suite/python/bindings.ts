// The names that a statement binds and uses. It goes by tokens, on code whose strings and comments are masked.

import type { Statement } from "./statements.js";

export interface Occurrence {
  readonly name: string;
  /** In the statement's `code`. */
  readonly offset: number;
}

export interface Binding extends Occurrence {
  readonly kind: "import" | "definition" | "assignment" | "declaration" | "target" | "deletion";
  /** For an import, a statement that binds nothing else. */
  readonly replay?: string;
}

const NAME = /(?<![\p{L}\p{N}_])[\p{L}_][\p{L}\p{N}_]*/gu;
const KEYWORDS: ReadonlySet<string> = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if import
  in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);
const HEADER = /^\s*(?:async\s+)?(?:if|elif|else|while|for|with|try|except|finally)\b/;

/** The code with all that is in brackets blanked out. With `keepsGroups`, only that of calls and subscripts is. */
function flattened(code: string, keepsGroups: boolean = false): string {
  const hidden: boolean[] = [];
  let before = "";
  return code.replace(/[([{]|[)\]}]|[^()[\]{}]+/g, (part) => {
    const isHidden = hidden.at(-1) === true;
    if ("([{".includes(part)) {
      const word = /(\w+)\s*$/.exec(before.slice(-40))?.[1];
      hidden.push(isHidden || !keepsGroups || (/[\w)\]"]\s*$/.test(before.slice(-40)) && !KEYWORDS.has(word ?? "")));
    } else if (")]}".includes(part)) hidden.pop();
    before = part;
    return isHidden && hidden.at(-1) === true ? " ".repeat(part.length) : part;
  });
}

/** The names that are neither keywords, attributes nor the prefixes of strings. */
export function variablesIn(code: string, shift: number = 0): Occurrence[] {
  return [...code.matchAll(NAME)].flatMap(({ 0: name, index }) => {
    const isOther = KEYWORDS.has(name) || /(?<!\.\.)\.\s*$/.test(code.slice(Math.max(0, index - 40), index));
    const isPrefix = /^[rbuft]{1,2}$/i.test(name) && /["']/.test(code[index + name.length] ?? "");
    return isOther || isPrefix ? [] : [{ name, offset: index + shift }];
  });
}

function targetsIn(code: string, from: number, to: number, kind: Binding["kind"]): Binding[] {
  const text = flattened(code.slice(from, to), true);
  const isWhole = ({ name, offset }: Occurrence): boolean =>
    !/^\s*[.[(]/.test(text.slice(offset - from + name.length, offset - from + name.length + 40));
  return variablesIn(text, from)
    .filter(isWhole)
    .map((found) => ({ ...found, kind }));
}

function importsOf(code: string, shift: number): Binding[] {
  const [head = "", from] = /^\s*(?:from\s*([\p{L}\p{N}_.]+)\s*)?import\b/u.exec(code.replaceAll("\\", " ")) ?? [];
  const items = code
    .slice(head.length)
    .matchAll(/(\*|[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*)(?:\s+as\s+([\p{L}_][\p{L}\p{N}_]*))?/gu);
  return [...(head === "" ? [] : items)].flatMap(({ 1: imported = "", 2: alias, index }) => {
    const replay = `${from === undefined ? "" : `from ${from} `}import ${imported}${alias === undefined ? "" : ` as ${alias}`}`;
    const isValid = ![from, imported, alias].some((part) => part?.split(".").some((word) => KEYWORDS.has(word)));
    return isValid
      ? [
          {
            name: alias ?? imported.split(".")[0] ?? "",
            offset: shift + head.length + index,
            kind: "import" as const,
            replay,
          },
        ]
      : [];
  });
}

function simpleBindings(code: string, from: number, to: number): Binding[] {
  const text = code.slice(from, to);
  if (/^\s*(?:from|import)\b/.test(text)) return importsOf(text, from);
  if (/^\s*del\b/.test(text)) return targetsIn(code, from, to, "deletion");
  const [alias, name] = /^\s*type\s+(\w+)(?=\s*[[=])/.exec(text) ?? [];
  if (alias && name) return [{ name, offset: from + alias.length - name.length, kind: "definition" }];
  const flat = flattened(text).replace(/\blambda\b.*/s, "");
  const signs = [...flat.matchAll(/(?<![=!<>:+\-*/%&|^@])=(?!=)/g)].map(({ index }) => index);
  const colon = flat.indexOf(":");
  if (colon >= 0 && colon < (signs[0] ?? flat.length)) return targetsIn(code, from, from + colon, "declaration");
  return signs.flatMap((sign, index) =>
    targetsIn(code, from + (signs[index - 1] ?? -1) + 1, from + sign, "assignment"),
  );
}

function headerBindings(code: string, flat: string, end: number): Binding[] {
  const loop = /^\s*(?:async\s+)?for\b/.exec(flat)?.[0].length;
  if (loop !== undefined) return targetsIn(code, loop, Math.max(loop, flat.search(/\bin\b/)), "target");
  const aliases = code.slice(0, end).matchAll(/\bas\s*(\([^()]*\)|[\w.]+\[?)/g);
  return [...aliases].flatMap(({ 0: whole, 1: target = "", index }) =>
    targetsIn(code, index + whole.length - target.length, index + whole.length, "target"),
  );
}

export function isDefinition({ code }: Statement): boolean {
  return /^\s*(?:async\s+)?(?:def|class)\b/.test(code);
}

/** What a statement binds in the scope that it stands in. */
export function bindingsOf(statement: Statement): Binding[] {
  const { code } = statement;
  if (isDefinition(statement))
    return variablesIn(code.slice(0, 400))
      .slice(0, 1)
      .map((found) => ({ ...found, kind: "definition" }));
  const flat = flattened(code);
  const walruses = [...code.matchAll(/(\w+)\s*:=/g)].map(
    ({ 1: name = "", index }): Binding => ({ name, offset: index, kind: "target" }),
  );
  if (/^\s*case\b/.test(code) && /^\s*match\b/.test(statement.parent?.code ?? "")) {
    const pattern = code.split(/\bif\b/)[0] ?? "";
    const captures = variablesIn(pattern)
      .slice(1)
      .filter(({ name, offset }) => name !== "_" && !/^\s*[.(=]/.test(pattern.slice(offset + name.length)));
    return captures.map((found) => ({ ...found, kind: "target" }));
  }
  if (/^\s*match\b.*:\s*$/s.test(flat)) return walruses;
  const body = HEADER.test(code) ? flat.search(/:(?!=)/) + 1 || code.length : 0;
  const ends = [...[...flat.matchAll(/;/g)].map(({ index }) => index).filter((index) => index >= body), code.length];
  return [
    ...(body > 0 ? headerBindings(code, flat, body) : []),
    ...walruses,
    ...ends.flatMap((end, index) => simpleBindings(code, index === 0 ? body : (ends[index - 1] ?? 0) + 1, end)),
  ];
}

/** The names that a statement may read. It errs towards more: a function's own variables are among them. */
export function readsOf({ code }: Statement, bindings: readonly Binding[]): Occurrence[] {
  if (/^\s*(?:from|import)\b[^;]*$/.test(code)) return [];
  const bound = new Set(bindings.filter(({ kind }) => kind !== "deletion").map(({ offset }) => offset));
  const flat = flattened(code);
  const isKeywordArgument = ({ name, offset }: Occurrence): boolean =>
    flat[offset] === " " &&
    /^\s*=(?!=)/.test(code.slice(offset + name.length, offset + name.length + 40)) &&
    /[(,]\s*$/.test(code.slice(Math.max(0, offset - 200), offset));
  return variablesIn(code).filter((found) => !bound.has(found.offset) && !isKeywordArgument(found));
}

/** Whether a statement is in a function or a class. */
export function isNested({ parent }: Statement): boolean {
  for (let outer = parent; outer; outer = outer.parent) if (isDefinition(outer)) return true;
  return false;
}
