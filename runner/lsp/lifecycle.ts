// The protocol allows only `initialize` at the start and only `exit` after `shutdown`. The library does not enforce that.

import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  ResponseError,
  type ResponseMessage,
} from "vscode-languageserver/node";

/** Passes on the messages that are allowed now. It refuses other requests, and drops other notifications. */
export class Lifecycle implements MessageStrategy {
  #phase: "new" | "running" | "shut down" = "new";

  constructor(private readonly writer: MessageWriter) {}

  /** To be called once `initialize` has succeeded. After a failure, the editor may send it again. */
  start(): void {
    this.#phase = "running";
  }

  #refusalOf(method: string): ResponseError | undefined {
    if (this.#phase === "shut down") return new ResponseError(ErrorCodes.InvalidRequest, "the server has shut down");
    if (this.#phase === "new" && method !== "initialize")
      return new ResponseError(ErrorCodes.ServerNotInitialized, "the first request must be `initialize`");
    if (this.#phase === "running" && method === "initialize")
      return new ResponseError(ErrorCodes.InvalidRequest, "the server is already initialized");
    return undefined;
  }

  handleMessage(message: Message, next: (message: Message) => void | Promise<void>): void | Promise<void> {
    if (Message.isNotification(message) && this.#phase !== "running" && message.method !== "exit") return;
    if (!Message.isRequest(message)) return next(message);
    const refusal = this.#refusalOf(message.method);
    if (refusal) {
      const response: ResponseMessage = { jsonrpc: "2.0", id: message.id, error: refusal.toJson() };
      return this.writer.write(response);
    }
    if (message.method === "shutdown") this.#phase = "shut down";
    return next(message);
  }
}
