import { diffLines } from "diff";
import type { ClientCapabilities, TextEdit, WorkspaceEdit } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { SetupError } from "../../errors/errors.js";
import type { FileEdit } from "../../update/edits.js";
import { FAR_END } from "../ranges.js";
import type { Text } from "../revision.js";

type Operation = NonNullable<WorkspaceEdit["documentChanges"]>[number];

/** Replaces only the lines that differ, so that the cursor and the editor's marks stay where they are. */
export function textEdits(before: string, after: string): TextEdit[] {
  const document = TextDocument.create("", "", 0, before);
  const hunks: { from: number; to: number; newText: string }[] = [];
  let offset = 0;
  for (const { added, removed, value } of diffLines(before, after)) {
    const from = offset;
    if (!added) offset += value.length;
    if (!added && !removed) continue;
    const open = hunks.at(-1)?.to === from ? hunks.pop() : undefined;
    hunks.push({ from: open?.from ?? from, to: offset, newText: (open?.newText ?? "") + (added ? value : "") });
  }
  return hunks.map(({ from, to, newText }) => ({
    range: { start: document.positionAt(from), end: document.positionAt(to) },
    newText,
  }));
}

/** The editor may hold another text of a snapshot file or a baseline than the disk does, so all of it is replaced. */
function editsOf({ file, after }: FileEdit, source: Text): TextEdit[] {
  const newText = after?.text ?? "";
  if (file === source.file) return textEdits(source.text, newText);
  return [{ range: { start: { line: 0, character: 0 }, end: { line: FAR_END, character: 0 } }, newText }];
}

/** An update's edits in the form that this editor takes. */
export function workspaceEdit(
  edits: readonly FileEdit[],
  source: Text,
  uriOf: (file: string) => string,
  { workspace }: ClientCapabilities,
): WorkspaceEdit {
  const { documentChanges, resourceOperations = [] } = workspace?.workspaceEdit ?? {};
  const can = (kind: "create" | "delete"): boolean => documentChanges === true && resourceOperations.includes(kind);
  if (!can("create") && edits.some(({ before }) => !before))
    throw new SetupError("this editor cannot create the snapshot file. Run `mdtest -u` in a terminal");
  if (!documentChanges)
    return { changes: Object.fromEntries(edits.map((edit) => [uriOf(edit.file), editsOf(edit, source)])) };
  const operationsOf = (edit: FileEdit): Operation[] => {
    const uri = uriOf(edit.file);
    if (!edit.after && can("delete")) return [{ kind: "delete", uri }];
    const change = {
      textDocument: { uri, version: edit.file === source.file ? source.version : null },
      edits: editsOf(edit, source),
    };
    return edit.before ? [change] : [{ kind: "create", uri, options: { ignoreIfExists: true } }, change];
  };
  return { documentChanges: edits.flatMap(operationsOf) };
}
