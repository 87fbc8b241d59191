// A small client of the Language Server Protocol, for the tests and the benchmark.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";

/** @typedef {import("vscode-languageserver").PublishDiagnosticsParams} Published */

/** A server as a child process. */
export class Client {
  /** @type {Published[]} every list of diagnostics, in the order in which they came */
  published = [];
  /** @type {string[]} the messages that were shown or logged */
  messages = [];
  #events = new EventEmitter();
  /** @type {Map<string, number>} */
  #versions = new Map();

  /**
   * @param {readonly string[]} command
   * @param {string} cwd
   * @param {NodeJS.ProcessEnv} env
   */
  constructor([program = "", ...args], cwd, env) {
    this.cwd = cwd;
    this.process = spawn(program, args, { cwd, env, stdio: ["pipe", "pipe", "inherit"] });
    this.process.stdin.on("error", () => {});
    this.exited = once(this.process, "exit").then(([status]) => status);
    this.rpc = createMessageConnection(
      new StreamMessageReader(this.process.stdout),
      new StreamMessageWriter(this.process.stdin),
    );
    this.rpc.onNotification("textDocument/publishDiagnostics", (params) => {
      this.published.push(params);
      this.#events.emit("published");
    });
    for (const method of ["window/showMessage", "window/logMessage"])
      this.rpc.onNotification(method, ({ message }) => void this.messages.push(message));
    this.rpc.onRequest(() => null);
    this.rpc.listen();
    void this.exited.then(() => this.rpc.dispose());
  }

  /**
   * @param {object} [params] more parameters of the request
   * @returns {Promise<import("vscode-languageserver").InitializeResult>}
   */
  async initialize(params = {}) {
    const rootUri = pathToFileURL(this.cwd).href;
    const workspaceFolders = [{ uri: rootUri, name: "project" }];
    const result = await this.rpc.sendRequest("initialize", {
      processId: process.pid,
      rootUri,
      workspaceFolders,
      capabilities: {},
      ...params,
    });
    await this.rpc.sendNotification("initialized", {});
    return result;
  }

  /**
   * Opens a document, or changes one that is open.
   * @param {string} uri
   * @param {string} text
   * @param {string} [languageId]
   * @returns {number} the version of this text
   */
  setText(uri, text, languageId = "markdown") {
    const version = (this.#versions.get(uri) ?? 0) + 1;
    this.#versions.set(uri, version);
    if (version === 1)
      void this.rpc.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId, version, text } });
    else
      void this.rpc.sendNotification("textDocument/didChange", {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
    return version;
  }

  /**
   * @param {string} uri
   * @returns {Published | undefined} what an editor would show for the latest text
   */
  shown(uri) {
    const last = this.published.findLast((one) => one.uri === uri);
    return last?.version === this.#versions.get(uri) ? last : undefined;
  }

  /**
   * @param {string} uri
   * @param {(diagnostics: Published["diagnostics"]) => boolean} isAwaited
   * @returns {Promise<void>}
   */
  async until(uri, isAwaited) {
    const signal = AbortSignal.timeout(120_000);
    for (let last = this.shown(uri); !last || !isAwaited(last.diagnostics); last = this.shown(uri))
      await once(this.#events, "published", { signal });
  }

  /** @returns {Promise<number | null>} the exit status */
  async stop() {
    await this.rpc.sendRequest("shutdown");
    await this.rpc.sendNotification("exit");
    return this.exited;
  }
}
