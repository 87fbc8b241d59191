import type { Diagnostic, Project, Session, Severity, Tool } from "../checker.js";
import { fromProtocol, lineReader } from "../project/columns.js";
import { awaitChanges } from "./barrier.js";
import { Documents } from "./documents.js";
import { publishedReports, pulledReports } from "./reports.js";

export interface Server {
  readonly command: readonly string[];
  /** The server answers no pull requests, and publishes diagnostics instead. */
  readonly publishes?: boolean;
  /** The server handles changes in the background, and answers from its old state until then. */
  readonly lags?: boolean;
  /** Turns the server's diagnostics into what the checker's command line reports. */
  translate(diagnostics: Diagnostic[], project: Project): Diagnostic[];
}

const SEVERITIES: Readonly<Record<number, Severity>> = { 1: "error", 2: "warning", 3: "info" };

export async function serveOverLsp(server: Server, first: Project, tool: Tool): Promise<Session> {
  const { connect } = await import("./connection.js");
  const connection = await connect(server.command, first, tool);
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
    const ofFile = async (path: string): Promise<Diagnostic[]> =>
      (await reports(path)).flatMap((item) => {
        const severity = SEVERITIES[item.severity ?? 1];
        // Hints, such as greyed-out code, are only for editors, and the command line does not report them.
        if (severity === undefined) return [];
        const start = fromProtocol(item.range.start, path, readLine);
        const end = fromProtocol(item.range.end, path, readLine);
        return [{ path, start, end, severity, code: item.code?.toString(), message: item.message }];
      });
    const found = await Promise.all(project.files.filter((file) => file.checked).map((file) => ofFile(file.path)));
    return server.translate(found.flat(), project);
  };
  return {
    check: (project) => connection.exchange(project.timeoutMs, () => ask(project)),
    close: () => connection.close(),
  };
}
