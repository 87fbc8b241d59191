import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  type MessageConnection,
  ResponseError,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-jsonrpc/node";
import type { Project, Table, Tool } from "../checker.js";
import { CheckerFailure, timedOut } from "../process/failure.js";
import { type Child, crashed, MAX_OUTPUT_BYTES, start, tooMuchOutput, withinTime } from "../process/process.js";
import { workingFolder } from "../project/disk.js";
import { isTable, subtable } from "../settings/tables.js";

/** A language server that has been initialised. Whatever goes wrong with it is thrown as a `CheckerFailure`. */
export interface Connection {
  /** What the server has said that it can do. */
  readonly capabilities: Table;
  /** Sends a request. If the server cancels it, it is sent again until the time limit is reached. */
  request<Result>(method: string, params: object): Promise<Result>;
  notify(method: string, params: object): void;
  onNotification<Params>(method: string, handler: (params: Params) => void): void;
  /** Runs a series of requests, and fails if the server exits or takes too long. */
  exchange<Result>(timeoutMs: number, talk: () => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export interface ClientOptions {
  /** More client capabilities for text documents. */
  readonly features?: object;
  /** Without them, the server gets no editor settings, and uses its config file. */
  readonly settings?: Table;
}

/** The protocol's error codes RequestCancelled, ContentModified and ServerCancelled. */
const CANCELLED: ReadonlySet<number> = new Set([-32800, -32801, -32802]);
const FIRST_RETRY_MS = 2;
const SLOWEST_RETRY_MS = 100;

/** Sends a request again for as long as the server cancels it, with longer and longer pauses. */
async function retryCancelled<Result>(send: () => Promise<Result>, timeoutMs: number): Promise<Result> {
  const deadline = performance.now() + timeoutMs;
  for (let pause = FIRST_RETRY_MS; ; pause = Math.min(2 * pause, SLOWEST_RETRY_MS)) {
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof ResponseError && CANCELLED.has(error.code))) throw error;
    }
    if (performance.now() >= deadline) throw timedOut(timeoutMs);
    await sleep(pause);
  }
}

/** A section that the settings do not have gets all of them, since a server asks for its settings by its own name. */
function sectionOf(settings: Table | undefined, section: string = ""): unknown {
  const found = section.split(".").reduce<unknown>((value, key) => (isTable(value) ? value[key] : undefined), settings);
  return found ?? settings ?? null;
}

function openRpc({ process: { stdin, stdout } }: Child, settings: Table | undefined): MessageConnection {
  // The library leaves a rejection unhandled when a write fails. The server's exit reports the failure instead.
  const writer = new StreamMessageWriter(stdin);
  const write = writer.write.bind(writer);
  writer.write = (message) => write(message).catch(() => {});
  const reader = new StreamMessageReader(stdout);
  reader.partialMessageTimeout = 0;
  const rpc = createMessageConnection(reader, writer);
  rpc.onRequest((method, params) =>
    method === "workspace/configuration"
      ? (params as { items: { section?: string }[] }).items.map(({ section }) => sectionOf(settings, section))
      : null,
  );
  return rpc;
}

function initializeParams(root: string, { features, settings }: ClientOptions): object {
  const rootUri = pathToFileURL(root).href;
  return {
    processId: process.pid,
    rootUri,
    workspaceFolders: [{ uri: rootUri, name: "mdtest" }],
    initializationOptions: settings,
    capabilities: {
      general: { positionEncodings: ["utf-16"] },
      workspace: { configuration: settings !== undefined, didChangeWatchedFiles: { dynamicRegistration: true } },
      textDocument: {
        diagnostic: { dynamicRegistration: true },
        publishDiagnostics: { versionSupport: true },
        ...features,
      },
    },
  };
}

export async function connect(
  command: readonly string[],
  project: Project,
  tool: Tool,
  options: ClientOptions = {},
): Promise<Connection> {
  const child = start(command, project, tool);
  const rpc = openRpc(child, options.settings);
  let failure: CheckerFailure | undefined;
  let rejectExchange: (failure: CheckerFailure) => void = () => {};
  let timeLimitMs = project.timeoutMs;
  let receivedBytes = 0;

  const fail = (cause: CheckerFailure): void => {
    failure ??= cause;
    rejectExchange(failure);
  };
  child.process.stdout.on("data", (chunk: Buffer) => {
    receivedBytes += chunk.length;
    if (receivedBytes > MAX_OUTPUT_BYTES) fail(tooMuchOutput());
  });
  void child.ended.then((status) => fail(crashed({ stdout: "", stderr: child.stderr(), status })));
  rpc.onError(([error]) =>
    fail(new CheckerFailure("crash", `sent something that is not a language server message: ${error.message}`)),
  );
  rpc.listen();

  const asFailure = (error: Error): CheckerFailure =>
    error instanceof CheckerFailure
      ? error
      : new CheckerFailure("crash", `crashed: ${error.message}\n${child.stderr().slice(-2000)}`.trim());
  const exchange = async <Result>(timeoutMs: number, talk: () => Promise<Result>): Promise<Result> => {
    if (failure) throw failure;
    receivedBytes = 0;
    timeLimitMs = timeoutMs;
    const answer = new Promise<Result>((resolve, reject) => {
      rejectExchange = reject;
      talk().then(resolve, (error: Error) => reject(asFailure(error)));
    });
    return withinTime(child, timeoutMs, answer);
  };
  const request = <Result>(method: string, params: object): Promise<Result> =>
    retryCancelled(() => (failure ? Promise.reject(failure) : rpc.sendRequest<Result>(method, params)), timeLimitMs);

  const capabilities = await exchange(project.timeoutMs, async () => {
    const answer = await request<Table | null>("initialize", initializeParams(workingFolder(project), options));
    await rpc.sendNotification("initialized", {});
    if (options.settings)
      await rpc.sendNotification("workspace/didChangeConfiguration", { settings: options.settings });
    return subtable(answer ?? {}, "capabilities");
  });
  return {
    capabilities,
    exchange,
    request,
    notify: (method, params) => void rpc.sendNotification(method, params),
    onNotification: (method, handler) => void rpc.onNotification(method, handler),
    async close() {
      child.kill();
      await child.ended;
      rpc.dispose();
    },
  };
}
