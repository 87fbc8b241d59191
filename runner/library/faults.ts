// Tells the mistakes that break a library's types from those that only concern its implementation.

import type { Diagnostic } from "../../checker/checker.js";
import { hasNotRead, isOfFamily, rowsOf } from "../../checker/codes.js";
import { indexAt } from "../../checker/project/columns.js";
import { commentStarts } from "../../checker/python/comments.js";
import type { InterfacePart } from "../../checker/python/interface.js";
import { interfaceAt } from "../../checker/python/interface.js";
import { lex } from "../../checker/python/lexer.js";
import { printStatements } from "../../checker/python/statements.js";
import { parse } from "../evidence/parse.js";
import { looksAsserted } from "../suite/assertions/parse.js";
import type { LibraryFault } from "./fault.js";
import type { OwnFile } from "./own-code.js";

/** The name that a message is about. A missing member is named after its module. */
function subjectIn({ message }: Diagnostic, isMember: boolean): string | undefined {
  const names = [...(message.split("\n")[0] ?? "").matchAll(/["`']([\p{L}\p{N}_.]+)["`']/gu)].map(([, name]) => name);
  return isMember && /^Module\b/.test(message) ? (names[1] ?? names[0]) : names[0];
}

function kindOf(
  found: Diagnostic,
  role: InterfacePart["role"],
  dialect: string | undefined,
): LibraryFault["kind"] | undefined {
  if (hasNotRead(found, dialect)) return "module";
  const rows = rowsOf(found, dialect);
  const isOfModule = /\bmodule\b/i.test(found.message);
  // A name that is only not exported still has its type.
  const isThere = /explicitly export|implicitly re-?exported/.test(found.message);
  const isLookup = !isThere && (rows.includes("attribute") || rows.includes("member of a module"));
  // If only one member of a union lacks the attribute, the others still give it a type.
  const isMissingAlias = role === "alias" && !/\bNone(?:Type)?\b|\bunion\b/.test(found.message);
  const decidesType = role === "import" || role === "type" || isMissingAlias || (role === "value" && isOfModule);
  return rows.includes("name") || (isLookup && decidesType) ? "name" : undefined;
}

/** The faults among a checker's diagnostics for one file. If it `hasStopped`, any error but a missing module is the cause. */
export function faultsIn(
  { module, file }: OwnFile,
  content: string,
  diagnostics: readonly Diagnostic[],
  dialect: string | undefined,
  hasStopped: boolean,
): LibraryFault[] {
  const { source } = parse(content);
  const lines = content.split("\n");
  const comments = commentStarts(lex(lines));
  return diagnostics.flatMap((diagnostic): LibraryFault[] => {
    const { line, column } = diagnostic.start;
    const text = lines[line - 1] ?? "";
    // mypy puts some errors at the start of the line, before the indentation.
    const index = Math.max(indexAt(text, column), text.search(/\S/));
    const base = { module, file, diagnostic, source: text };
    const fatal = { ...base, kind: "syntax", statement: text.trim() } as const;
    if (hasStopped && !hasNotRead(diagnostic, dialect)) return [fatal];
    // A helper may be a test itself, and expect this error.
    if (looksAsserted(text) || (/^\s*#/.test(lines[line - 2] ?? "") && looksAsserted(lines[line - 2] ?? ""))) return [];
    // pyright has no code for a syntax error, and none for a mistake in a comment that configures it.
    if (isOfFamily("syntax", diagnostic, dialect)) return index > (comments.get(line) ?? Infinity) ? [] : [fatal];
    const part = interfaceAt(source, source.startOf(line) + index);
    const kind = part && kindOf(diagnostic, part.role, dialect);
    if (!part || !kind) return [];
    const statement = printStatements(part.statement.split("\n"))
      .map((one) => one.text)
      .join(" ");
    return [{ ...base, kind, statement, subject: subjectIn(diagnostic, kind === "name") }];
  });
}
