import type { Diagnostic, Project, Tool } from "../../checker.js";
import { drawFix, UNSAFE_FIX } from "../../drawing/fix.js";
import { Documents } from "../../lsp/documents.js";
import { type ProtocolDiagnostic, pulledReports } from "../../lsp/reports.js";
import { fromProtocol, lineReader } from "../../project/columns.js";

interface WithFix extends ProtocolDiagnostic {
  readonly data?: { readonly edits?: Record<string, { range: ProtocolDiagnostic["range"]; newText: string }[]> } | null;
}

/** ty's own suites show unsafe fixes in snapshots. The command line hides those, but the server hands them out. */
export async function withUnsafeFixes(
  diagnostics: readonly Diagnostic[],
  project: Project,
  tool: Tool,
): Promise<Diagnostic[]> {
  // Starting a server is slow, so it is asked only where ty mentions a fix and shows no diff for it.
  const mayHideOne = ({ cell, rendered = "" }: Diagnostic): boolean =>
    cell === undefined && /^help: |Did you mean/m.test(rendered) && !/^[\d ]+ [-+]( |$)/m.test(rendered);
  const paths = new Set(diagnostics.filter(mayHideOne).map(({ path }) => path));
  const files = project.files.filter(({ path }) => paths.has(path));
  if (files.length === 0) return [...diagnostics];

  const { connect } = await import("../../lsp/connection.js");
  const connection = await connect([...tool.command, "server"], project, tool);
  const documents = new Documents(connection, project.root);
  const reports = pulledReports(connection, documents);
  const readLine = lineReader(project);
  const drawn = new Map<string, string>();
  const keyOf = (path: string, { line, column }: Diagnostic["start"], code: unknown): string =>
    `${path}:${line}:${column}:${code}`;
  const collect = async (path: string, content: string): Promise<void> => {
    for (const { range, code, data } of (await reports(path)) as WithFix[]) {
      const edits = Object.values(data?.edits ?? {})
        .flat()
        .map(({ range: { start, end }, newText }) => ({
          start: fromProtocol(start, path, readLine),
          end: fromProtocol(end, path, readLine),
          content: newText,
        }));
      if (edits.length > 0)
        drawn.set(keyOf(path, fromProtocol(range.start, path, readLine), code), drawFix(content.split("\n"), edits));
    }
  };
  try {
    documents.sync(files);
    await connection.exchange(project.timeoutMs, () =>
      Promise.all(files.map(({ path, content }) => collect(path, content))),
    );
  } finally {
    await connection.close();
  }
  return diagnostics.map((diagnostic) => {
    const fix = mayHideOne(diagnostic) && drawn.get(keyOf(diagnostic.path, diagnostic.start, diagnostic.code));
    return fix ? { ...diagnostic, rendered: diagnostic.rendered + fix + UNSAFE_FIX } : diagnostic;
  });
}
