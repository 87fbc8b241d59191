import type { Diagnostic, Project, Session, Severity, Tool } from "../checker.js";
import type { Reported } from "../drawing/report.js";
import { CheckerFailure, excerpt } from "../process/failure.js";
import { fromProtocol, lineReader } from "../project/columns.js";
import { awaitChanges } from "./barrier.js";
import type { ClientOptions } from "./connection.js";
import type { OpenFile } from "./details.js";
import { Documents } from "./documents.js";
import { type ProtocolDiagnostic, publishedReports, pulledReports } from "./reports.js";

export interface Server extends ClientOptions {
  readonly command: readonly string[];
  /** The server answers no pull requests, and publishes diagnostics instead. */
  readonly publishes?: boolean;
  /** The server handles changes in the background, and answers from its old state until then. */
  readonly lags?: boolean;
  /** Reads more than the place and the message of a diagnostic. */
  details?(item: ProtocolDiagnostic, file: OpenFile): Partial<Reported> | Promise<Partial<Reported>>;
  /** Turns the server's diagnostics into what the checker's command line reports. */
  translate(diagnostics: Reported[], project: Project): Diagnostic[];
}

const SEVERITIES: Readonly<Record<number, Severity>> = { 1: "error", 2: "warning", 3: "info" };

function throwIfMalformed(item: ProtocolDiagnostic): void {
  const numbers = [item?.range?.start, item?.range?.end].flatMap((position) => [position?.line, position?.character]);
  if (typeof item?.message === "string" && numbers.every((number) => Number.isInteger(number) && number >= 0)) return;
  throw new CheckerFailure(
    "crash",
    `sent a diagnostic that has no valid range or message:\n${excerpt(JSON.stringify(item))}`,
  );
}

export async function serveOverLsp(server: Server, first: Project, tool: Tool): Promise<Session> {
  const { connect } = await import("./connection.js");
  const connection = await connect(server.command, first, tool, server);
  const documents = new Documents(connection, first.root, first.setup.inPlace?.folder);
  const reports = server.publishes
    ? publishedReports(connection, documents, first.root)
    : pulledReports(connection, documents);
  let round = 0;

  const ask = async (project: Project): Promise<Diagnostic[]> => {
    documents.reread(project.editedLibraryFiles ?? []);
    if (documents.sync(project.files) && server.lags) {
      await awaitChanges(connection, documents, project.root, ++round);
    }
    const readLine = lineReader(project);
    const read = async (item: ProtocolDiagnostic, path: string): Promise<Reported[]> => {
      throwIfMalformed(item);
      const severity = SEVERITIES[item.severity ?? 1];
      // Hints, such as greyed-out code, are only for editors, and the command line does not report them.
      if (severity === undefined) return [];
      const start = fromProtocol(item.range.start, path, readLine);
      const end = fromProtocol(item.range.end, path, readLine);
      const details = await server.details?.(item, { connection, project, readLine, uri: documents.uri(path) });
      return [{ path, start, end, severity, code: item.code?.toString(), message: item.message, ...details }];
    };
    const ofFile = async (path: string): Promise<Reported[]> =>
      (await Promise.all((await reports(path)).map((item) => read(item, path)))).flat();
    const found = await Promise.all(project.files.filter((file) => file.checked).map((file) => ofFile(file.path)));
    return server.translate(found.flat(), project);
  };
  return {
    check: (project) => connection.exchange(project.timeoutMs, () => ask(project)),
    close: () => connection.close(),
  };
}
