// `mdtest --lsp`: connects the requests of the Language Server Protocol with the parts that answer them.

import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  createConnection,
  type InitializeParams,
  type ServerCapabilities,
  StreamMessageWriter,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import manifest from "../../package.json" with { type: "json" };
import { CodeActions, SHOW_WARNINGS, UPDATE_FILE } from "./actions/code-actions.js";
import { Editor } from "./editor.js";
import { definition, hover, signatureHelp } from "./help/answers.js";
import { PythonHelp } from "./help/python-help.js";
import { Lifecycle } from "./lifecycle.js";
import { OpenFiles } from "./open-files.js";
import { type ServerOptions, Session } from "./session.js";
import { flatSymbols, symbolsOf } from "./symbols.js";
import { realFile, realFolder } from "./uris.js";

const DEFAULT_DEBOUNCE_MS = 100;

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, UPDATE_FILE], resolveProvider: true },
  executeCommandProvider: { commands: [SHOW_WARNINGS] },
  hoverProvider: true,
  completionProvider: { triggerCharacters: [".", "["], resolveProvider: true },
  signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [")"] },
  definitionProvider: true,
  documentSymbolProvider: { label: "mdtest" },
};

function foldersOf({ workspaceFolders, rootUri }: InitializeParams): string[] {
  const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
  return uris.flatMap((uri) => realFolder(uri) ?? []);
}

function debounceOf({ initializationOptions }: InitializeParams): number {
  const { debounce } = initializationOptions ?? {};
  return typeof debounce === "number" && debounce >= 0 ? debounce : DEFAULT_DEBOUNCE_MS;
}

function followDocuments(connection: Connection, files: OpenFiles): void {
  const documents = new TextDocuments(TextDocument);
  const withFile =
    (handle: (file: string, document: TextDocument) => void) =>
    ({ document }: { document: TextDocument }): void => {
      const file = realFile(document.uri);
      if (file !== undefined) handle(file, document);
    };
  documents.onDidChangeContent(
    withFile((file, document) =>
      files.change({ file, uri: document.uri, version: document.version, text: document.getText() }),
    ),
  );
  documents.onDidSave(withFile((file) => files.save(file)));
  documents.onDidClose(withFile((file) => files.close(file)));
  documents.listen(connection);
}

function answerRequests(connection: Connection, files: OpenFiles, editor: Editor, client: ClientCapabilities): void {
  const actions = new CodeActions(files, editor, client);
  connection.onCodeAction((params) => actions.list(params));
  connection.onCodeActionResolve((action) => actions.resolve(action));
  connection.onExecuteCommand((params) => actions.execute(params));

  const help = new PythonHelp(files, editor, client);
  connection.onHover((params) => help.answer(params, hover));
  connection.onSignatureHelp((params) => help.answer(params, signatureHelp));
  connection.onDefinition((params) => help.answer(params, definition));
  connection.onCompletion((params) => help.complete(params));
  connection.onCompletionResolve((item) => help.resolve(item));

  connection.onDocumentSymbol(async ({ textDocument: { uri } }) => {
    const planned = await files.current(realFile(uri))?.read();
    const symbols = planned ? symbolsOf(planned.suite) : [];
    if (client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return symbols;
    return flatSymbols(symbols).map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }));
  });
}

/**
 * Serves one editor on standard input and output. The library ends the process when the editor says so, closes the
 * input or dies, and the process ends its checkers as it exits.
 */
export function serve(options: ServerOptions, signal: AbortSignal): Promise<never> {
  const writer = new StreamMessageWriter(process.stdout);
  const lifecycle = new Lifecycle(writer);
  // Only with the stream itself as its input does the library notice the end. Its types do not allow for this mix.
  const connection = createConnection(process.stdin as never, writer, { messageStrategy: lifecycle });
  const editor = new Editor(connection);
  connection.onInitialize((params) => {
    const folders = foldersOf(params);
    const files = new OpenFiles(editor, () => new Session(options, folders, editor.showProgress), debounceOf(params));
    followDocuments(connection, files);
    answerRequests(connection, files, editor, params.capabilities);
    connection.onShutdown(() => files.closeAll());
    lifecycle.start();
    return { capabilities: CAPABILITIES, serverInfo: { name: "mdtest", version: manifest.version } };
  });
  // A bug in one check must not take the diagnostics of all other files with it.
  process.on("unhandledRejection", editor.logError);
  signal.addEventListener("abort", () => process.exit(0));
  connection.listen();
  return new Promise(() => {});
}
