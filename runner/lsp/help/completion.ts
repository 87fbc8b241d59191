import type { CompletionItem, CompletionList, TextEdit } from "vscode-languageserver/node";
import { ask, type Question } from "./answers.js";
import { additionalEdit, inDocument } from "./edits.js";

/** Gives nothing for a name that mdtest has made up, or if an edit, such as a new import, has no place in the document. */
function shownItem(question: Question, original: CompletionItem): CompletionItem | undefined {
  const { places, spot } = question;
  // A command is for the checker's own editor extension.
  const { textEdit, additionalTextEdits, command: _, data: __, ...item } = original;
  if (places.withShownNames(item.label) !== item.label) return undefined;
  const own = textEdit && inDocument(spot, "range" in textEdit ? textEdit : { ...textEdit, range: textEdit.insert });
  const more = additionalTextEdits?.map((edit) => additionalEdit(spot, edit));
  const isUsable = (edit: TextEdit | undefined): edit is TextEdit =>
    edit !== undefined && places.withShownNames(edit.newText) === edit.newText;
  if ((textEdit && !own) || (more && !more.every(isUsable))) return undefined;
  const { detail, labelDetails, documentation } = item;
  return {
    ...item,
    ...places.texts({ detail, labelDetails, documentation }),
    textEdit: own,
    additionalTextEdits: more,
  };
}

/** The server's own items, and the list for the editor. The `data` of an item in it is its index among the former. */
export async function completion(
  question: Question,
  context: object | undefined,
): Promise<{ originals: CompletionItem[]; list: CompletionList }> {
  const answer = await ask<CompletionList | CompletionItem[]>(question, "textDocument/completion", { context });
  const { items: originals, isIncomplete } =
    Array.isArray(answer) || !answer ? { items: answer ?? [], isIncomplete: false } : answer;
  const items = originals.flatMap((original, index) => {
    const item = shownItem(question, original);
    return item ? [{ ...item, data: index }] : [];
  });
  return { originals, list: { isIncomplete, items } };
}

/** Adds what a server gives only for the selected item, such as its documentation. */
export async function resolvedItem(question: Question, original: CompletionItem): Promise<CompletionItem | undefined> {
  const resolved = await question.server.assistant.request<CompletionItem>("completionItem/resolve", original);
  return resolved ? shownItem(question, resolved) : undefined;
}
