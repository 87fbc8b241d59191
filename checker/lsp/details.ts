// Reads what a server says about a diagnostic besides its message: related places and fixes.

import { fileURLToPath } from "node:url";
import type { Fix, Project, TextEdit } from "../checker.js";
import type { Reported } from "../drawing/report.js";
import { fromProtocol, type LineReader } from "../project/columns.js";
import { testPaths } from "../project/disk.js";
import { isTable } from "../settings/tables.js";
import type { Connection } from "./connection.js";
import type { ProtocolDiagnostic } from "./reports.js";

type Range = ProtocolDiagnostic["range"];
export type ProtocolEdits = readonly { readonly range: Range; readonly newText: string }[];

interface CodeAction {
  readonly title: string;
  readonly kind?: string;
  readonly disabled?: object;
  readonly diagnostics?: readonly ProtocolDiagnostic[];
  readonly data?: unknown;
  readonly edit?: {
    readonly changes?: Readonly<Record<string, ProtocolEdits>>;
    readonly documentChanges?: readonly { readonly textDocument?: { uri: string }; readonly edits: ProtocolEdits }[];
  };
}

/** The file that a server has reported on. */
export interface OpenFile {
  readonly connection: Connection;
  readonly project: Project;
  readonly readLine: LineReader;
  readonly uri: string;
}

/** The client capabilities that make a server give these details. */
export const DETAIL_FEATURES = {
  diagnostic: { dynamicRegistration: true, relatedInformation: true, dataSupport: true },
  publishDiagnostics: { versionSupport: true, relatedInformation: true, dataSupport: true },
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } }, dataSupport: true },
};

function spanOf(uri: string, { start, end }: Range, { project, readLine }: OpenFile): Omit<TextEdit, "content"> {
  const path = uri.startsWith("file:") ? testPaths(project)(fileURLToPath(uri)) : uri;
  return { path, start: fromProtocol(start, path, readLine), end: fromProtocol(end, path, readLine) };
}

export function editsIn(changes: readonly (readonly [uri: string, ProtocolEdits])[], file: OpenFile): TextEdit[] {
  return changes.flatMap(([uri, edits]) =>
    edits.map(({ range, newText }) => ({ ...spanOf(uri, range, file), content: newText })),
  );
}

function fixOf({ title, edit: { changes = {}, documentChanges } = {} }: CodeAction, file: OpenFile): Fix[] {
  const inDocuments = documentChanges?.flatMap(({ textDocument, edits }) =>
    textDocument ? [[textDocument.uri, edits] as const] : [],
  );
  const edits = editsIn(inDocuments ?? Object.entries(changes ?? {}), file);
  return edits.length > 0 ? [{ title, edits }] : [];
}

async function quickFixes(item: ProtocolDiagnostic, file: OpenFile): Promise<Fix[]> {
  const { connection, uri } = file;
  const { codeActionProvider } = connection.capabilities;
  if (!codeActionProvider) return [];
  const actions = await connection.request<CodeAction[] | null>("textDocument/codeAction", {
    textDocument: { uri },
    range: item.range,
    context: { diagnostics: [item], only: ["quickfix"] },
  });
  const isOwn = ({ kind = "quickfix", disabled, diagnostics }: CodeAction): boolean =>
    kind.startsWith("quickfix") &&
    !disabled &&
    (!diagnostics?.length || diagnostics.some(({ message }) => message === item.message));
  const canResolve = isTable(codeActionProvider) && codeActionProvider.resolveProvider === true;
  const complete = (actions ?? [])
    .filter(isOwn)
    .map((action) =>
      !action.edit && action.data && canResolve ? connection.request<CodeAction>("codeAction/resolve", action) : action,
    );
  return (await Promise.all(complete)).flatMap((action) => fixOf({ ...action, edit: action.edit ?? undefined }, file));
}

export async function detailsOf(item: ProtocolDiagnostic, file: OpenFile): Promise<Partial<Reported>> {
  return {
    related: item.relatedInformation?.map(({ location, message }) => ({
      ...spanOf(location.uri, location.range, file),
      message,
    })),
    fixes: await quickFixes(item, file),
  };
}
