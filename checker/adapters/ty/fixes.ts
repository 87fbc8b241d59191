import type { Diagnostic, Fix, Project, Tool } from "../../checker.js";
import { drawFix, hasDiff } from "../../drawing/fix.js";
import { editsIn, type OpenFile, type ProtocolEdits } from "../../lsp/details.js";
import type { ProtocolDiagnostic } from "../../lsp/reports.js";
import { serveOverLsp } from "../../lsp/session.js";
import { checkOnce } from "../../process/once.js";
import { compareVersions } from "../../settings/versions.js";

const UNSAFE_NOTE = "note: This is an unsafe fix and may change runtime behavior\n";

/** Whether a release prints SARIF, its only format with the edits of fixes. */
export function printsFixes({ version }: Tool): boolean {
  return compareVersions(version, "0.0.92") >= 0;
}

/** ty's server sends the edits of a fix with its diagnostic. */
export function fixesFromServer({ data }: ProtocolDiagnostic, file: OpenFile): { fixes?: Fix[] } {
  const edits = editsIn(Object.entries((data as { edits?: Record<string, ProtocolEdits> } | null)?.edits ?? {}), file);
  return edits.length > 0 ? { fixes: [{ edits }] } : {};
}

function mayHideFix({ cell, rendered = "" }: Diagnostic): boolean {
  return cell === undefined && /^help: |Did you mean/m.test(rendered) && !hasDiff(rendered);
}

/** Starting a server is slow, so it is asked only about the files in which ty mentions a fix and shows no diff. */
async function askServer(diagnostics: readonly Diagnostic[], project: Project, tool: Tool): Promise<Diagnostic[]> {
  const paths = new Set(diagnostics.filter(mayHideFix).map(({ path }) => path));
  if (paths.size === 0) return [];
  const server = {
    command: [...tool.command, "server"],
    details: fixesFromServer,
    translate: (found: Diagnostic[]) => found,
  };
  const some = { ...project, files: project.files.filter(({ path }) => paths.has(path)) };
  return checkOnce(serveOverLsp(server, some, tool), some);
}

/** ty's own suites show unsafe fixes in snapshots. The command line of older releases hides those. */
export async function withUnsafeFixes(
  diagnostics: readonly Diagnostic[],
  project: Project,
  tool: Tool,
): Promise<Diagnostic[]> {
  const keyOf = ({ path, start, code }: Diagnostic): string => `${path}:${start.line}:${start.column}:${code}`;
  const withFixes = printsFixes(tool) ? diagnostics : await askServer(diagnostics, project, tool);
  const fixes = new Map(withFixes.filter((found) => found.fixes).map((found) => [keyOf(found), found.fixes?.[0]]));
  return diagnostics.map((diagnostic) => {
    const fix = mayHideFix(diagnostic) && fixes.get(keyOf(diagnostic));
    const content = fix && project.files.find(({ path }) => path === diagnostic.path)?.content;
    return content
      ? { ...diagnostic, rendered: diagnostic.rendered + drawFix(content, fix.edits) + UNSAFE_NOTE }
      : diagnostic;
  });
}
