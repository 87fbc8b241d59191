import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Client } from "../../../scripts/editors/client.js";
import { CLI, eventually, folder, QUIET } from "../../harness.js";

export const CAPABILITIES = {
  workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ["create", "delete"] } },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    codeAction: { disabledSupport: true, resolveSupport: { properties: ["edit"] } },
  },
};

/** The position of the `‸` in a piece of the text. */
export function positionOf(text, piece) {
  const start = text.indexOf(piece.replace("‸", ""));
  if (start < 0) throw new Error(`${piece} is not in the text`);
  return TextDocument.create("", "", 0, text).positionAt(start + Math.max(0, piece.indexOf("‸")));
}

export const textIn = (text, range) => TextDocument.create("", "", 0, text).getText(range);
export const edited = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);

/** A project with `mdtest --lsp` running in it, and what a user does in an editor. */
export async function editor(files = {}, { args = [], capabilities = CAPABILITIES, env = {}, ...params } = {}) {
  const work = files.cwd ? files : folder({ "mdtest.toml": "", ...files });
  const client = new Client([process.execPath, CLI, "--lsp", ...args], work.cwd, { ...process.env, ...QUIET, ...env });
  onTestFinished(async () => {
    client.process.stdin.end();
    await client.exited;
  });
  await client.initialize({ capabilities, initializationOptions: { debounce: 0 }, ...params });
  const texts = new Map();
  const uri = (file) => pathToFileURL(work.path(file)).href;
  const textOf = (file) => texts.get(file) ?? work.read(file);
  const self = {
    work,
    client,
    uri,
    textOf,
    type(file, text = work.read(file)) {
      texts.set(file, text);
      return client.setText(uri(file), text);
    },
    /** Each diagnostic as `LINE:MARKED TEXT: message`, without the versions of the checkers. */
    shown: (file) =>
      client.shown(uri(file))?.diagnostics.map(({ range, message, severity }) => {
        const plain = message.replace(/ \d+\.\d+\.\d+(?=[,\]]| on )/g, "");
        return `${severity === 4 ? "hint " : ""}${range.start.line + 1}:${textIn(textOf(file), range)}: ${plain}`;
      }),
    shows: (file, expected) => eventually(() => self.shown(file)).toEqual(expected),
    ask: (method, file, piece, more = {}) =>
      client.rpc.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uri(file) },
        position: positionOf(textOf(file), piece),
        ...more,
      }),
    actions(file, piece, context = {}) {
      const start = positionOf(textOf(file), piece);
      return self.ask("codeAction", file, piece, {
        range: { start, end: start },
        context: { diagnostics: [], ...context },
      });
    },
    /** The edit of the action with this title. */
    async editOf(file, piece, title) {
      const actions = await self.actions(file, piece);
      const action = actions.find((one) => one.title === title);
      if (!action) throw new Error(`no "${title}" among: ${actions.map((one) => one.title)}`);
      return (await client.rpc.sendRequest("codeAction/resolve", action)).edit;
    },
    /** The text of the file after that action. */
    async after(file, piece, title) {
      const { documentChanges } = await self.editOf(file, piece, title);
      return edited(textOf(file), documentChanges.find(({ textDocument }) => textDocument?.uri === uri(file)).edits);
    },
  };
  return self;
}
