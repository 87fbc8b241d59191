// A project's settings, or a comment at the top of a file, can turn off ruff's report of unused `# noqa` comments.

import type { Diagnostic, ProjectFile, Table } from "../../checker.js";
import { columnAt } from "../../project/columns.js";
import { lex } from "../../python/lexer.js";
import { listOf, subtable } from "../../settings/tables.js";

export const UNUSED_NOQA = "RUF100";

/** A report for each `# noqa` in a file, except for those that may be unused or that are for another linter. */
export function noqaReports({ path, content }: ProjectFile, table: Table): Diagnostic[] {
  const allowed = [UNUSED_NOQA, ...listOf(subtable(table, "lint").external ?? table.external)];
  const lines = content.split("\n");
  return (/noqa/i.test(content) ? lex(lines).comments : []).flatMap(({ line, index }) => {
    const text = lines[line - 1] ?? "";
    const found = /#\s*noqa\b(?::([^#]*))?/i.exec(text.slice(index));
    const codes = found?.[1]?.match(/\w+/g) ?? [];
    if (!found || codes.some((code) => allowed.some((prefix) => code.startsWith(prefix)))) return [];
    const start = { line, column: columnAt(text, index + found.index) };
    return { path, start, severity: "error", code: UNUSED_NOQA, message: "Unused `noqa` directive" };
  });
}
