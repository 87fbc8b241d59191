import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import type { Project, Tool } from "../checker.js";
import { CheckerFailure } from "../process/failure.js";
import { crashed, MAX_OUTPUT_BYTES, start, tooMuchOutput, withinTime } from "../process/process.js";

/** A language server that has been initialised. Whatever goes wrong with it comes out as a `CheckerFailure`. */
export interface Connection {
  request<Result>(method: string, params: object): Promise<Result>;
  notify(method: string, params: object): void;
  onNotification<Params>(method: string, handler: (params: Params) => void): void;
  /** Runs one exchange, which fails if the server dies or takes too long. */
  exchange<Result>(timeoutMs: number, talk: () => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export async function connect(command: readonly string[], project: Project, tool: Tool): Promise<Connection> {
  const child = start(command, project, tool);
  // The library leaves a rejection unhandled when a write fails. The server's exit reports that instead.
  const writer = new StreamMessageWriter(child.process.stdin);
  const write = writer.write.bind(writer);
  writer.write = (message) => write(message).catch(() => {});
  const reader = new StreamMessageReader(child.process.stdout);
  reader.partialMessageTimeout = 0;
  const rpc = createMessageConnection(reader, writer);
  let fail: (failure: CheckerFailure) => void = () => {};
  let failure: CheckerFailure | undefined;
  const broken = (cause: CheckerFailure): void => {
    failure ??= cause;
    fail(failure);
  };
  let received = 0;
  child.process.stdout.on("data", (chunk: Buffer) => {
    received += chunk.length;
    if (received > MAX_OUTPUT_BYTES) broken(tooMuchOutput());
  });
  void child.ended.then((status) => broken(crashed({ stdout: "", stderr: child.stderr(), status })));
  rpc.onError(([error]) => broken(new CheckerFailure("crash", `broke the protocol: ${error.message}`)));
  rpc.onRequest((method, params) =>
    method === "workspace/configuration" ? (params as { items: unknown[] }).items.map(() => null) : null,
  );
  rpc.listen();

  const exchange = async <Result>(timeoutMs: number, talk: () => Promise<Result>): Promise<Result> => {
    if (failure) throw failure;
    received = 0;
    const answer = new Promise<Result>((resolve, reject) => {
      fail = reject;
      talk().then(resolve, (error: Error) =>
        reject(new CheckerFailure("crash", `crashed: ${error.message}\n${child.stderr().slice(-2000)}`.trim())),
      );
    });
    return withinTime(child, timeoutMs, answer);
  };
  const rootUri = pathToFileURL(project.root).href;
  await exchange(project.timeoutMs, async () => {
    await rpc.sendRequest("initialize", {
      processId: process.pid,
      rootUri,
      workspaceFolders: [{ uri: rootUri, name: "mdtest" }],
      capabilities: {
        general: { positionEncodings: ["utf-16"] },
        workspace: { didChangeWatchedFiles: { dynamicRegistration: true } },
        textDocument: { diagnostic: { dynamicRegistration: true }, publishDiagnostics: { versionSupport: true } },
      },
    });
    await rpc.sendNotification("initialized", {});
  });
  return {
    exchange,
    request: (method, params) => rpc.sendRequest(method, params),
    notify: (method, params) => void rpc.sendNotification(method, params),
    onNotification: (method, handler) => void rpc.onNotification(method, handler),
    async close() {
      child.kill();
      await child.ended;
      rpc.dispose();
    },
  };
}
