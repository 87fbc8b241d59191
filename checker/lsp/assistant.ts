import { setTimeout as sleep } from "node:timers/promises";
import { ResponseError } from "vscode-jsonrpc/node";
import type { Project, ProjectFile, Tool } from "../checker.js";
import { connect } from "./connection.js";
import { Documents } from "./documents.js";

/** A checker's language server that answers an editor's questions, such as hover and completion. */
export interface Assistant {
  /** The URI under which the server knows a path on the test's disk. */
  uri(testPath: string): string;
  /** Tells the server that the project now has these files. */
  sync(files: readonly ProjectFile[]): void;
  /** Gives null if the server declines. Throws a `CheckerFailure` if it crashes or hangs. One request at a time. */
  request<Result>(method: string, params: object): Promise<Result | null>;
  close(): Promise<void>;
}

/** The protocol's codes for a request that was cancelled or overtaken by an edit. */
const ASK_AGAIN = new Set([-32800, -32801, -32802]);
const MAX_TRIES = 20;

/** `features` are the client capabilities for text documents, which decide the form of the answers. */
export async function startAssistant(
  command: readonly string[],
  project: Project,
  tool: Tool,
  features: object,
): Promise<Assistant> {
  const connection = await connect(command, project, tool, { features });
  const documents = new Documents(connection, project.root);

  async function request<Result>(method: string, params: object): Promise<Result | null> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      try {
        return await connection.request<Result>(method, params);
      } catch (error) {
        if (!(error instanceof ResponseError)) throw error;
        if (!ASK_AGAIN.has(error.code)) return null;
        await sleep(5);
      }
    }
    return null;
  }

  return {
    uri: (testPath) => documents.uri(testPath),
    // Some servers answer only about open files, and only checked files are opened.
    sync: (files) =>
      void documents.sync(files.map((file) => ({ ...file, checked: file.checked || /\.pyi?$/.test(file.path) }))),
    request: (method, params) => connection.exchange(project.timeoutMs, () => request(method, params)),
    close: () => connection.close(),
  };
}
