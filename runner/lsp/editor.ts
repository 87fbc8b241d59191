import { type Connection, type Diagnostic, MessageType, ShowMessageNotification } from "vscode-languageserver/node";
import { describeError } from "../terminal/print.js";
import { withProgress } from "./progress.js";

/** What the server tells the editor unasked. A failure to send means that the editor is gone, which ends the server. */
export class Editor {
  constructor(private readonly connection: Connection) {}

  publish(uri: string, version: number | undefined, diagnostics: Diagnostic[]): void {
    this.connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => {});
  }

  warn(message: string): void {
    const params = { type: MessageType.Warning, message: `mdtest: ${message}` } as const;
    this.connection.sendNotification(ShowMessageNotification.type, params).catch(() => {});
  }

  log(message: string): void {
    this.connection.console.warn(message);
  }

  readonly logError = (error: unknown): void => this.log(describeError(error, false).trimEnd());

  readonly showProgress = <Result>(title: string, work: () => Promise<Result>): Promise<Result> =>
    withProgress(this.connection, title, work);
}
