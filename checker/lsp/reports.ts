import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { excerpt } from "../process/failure.js";
import type { ProtocolPosition } from "../project/columns.js";
import { testPaths } from "../project/disk.js";
import type { Connection } from "./connection.js";
import type { Documents } from "./documents.js";

export interface ProtocolDiagnostic {
  readonly range: { readonly start: ProtocolPosition; readonly end: ProtocolPosition };
  readonly severity?: number;
  readonly code?: string | number;
  readonly message: string;
  readonly relatedInformation?: readonly {
    readonly location: { readonly uri: string; readonly range: ProtocolDiagnostic["range"] };
    readonly message: string;
  }[];
  readonly data?: unknown;
}

/** Gets the diagnostics of one open file. */
export type Reports = (path: string) => Promise<readonly ProtocolDiagnostic[]>;

export function pulledReports(connection: Connection, documents: Documents): Reports {
  return async (path) => {
    const report = await connection.request<{ items?: ProtocolDiagnostic[] }>("textDocument/diagnostic", {
      textDocument: { uri: documents.uri(path) },
    });
    if (!Array.isArray(report?.items))
      throw new Error(
        `its language server sent no diagnostics report for ${path}:\n${excerpt(JSON.stringify(report) ?? "")}`,
      );
    return report.items;
  };
}

/** A server that publishes may do so several times for one edit, and never says which time is the last. */
const QUIET_MS = 300;

export function publishedReports(connection: Connection, documents: Documents, root: string): Reports {
  const latest = new Map<string, { diagnostics: ProtocolDiagnostic[]; version: number | undefined }>();
  const toTestPath = testPaths({ root });
  let lastHeard = 0;
  connection.onNotification<{ uri: string; version?: number; diagnostics: ProtocolDiagnostic[] }>(
    "textDocument/publishDiagnostics",
    ({ uri, version, diagnostics }) => {
      if (!uri.startsWith("file:")) return;
      const path = toTestPath(fileURLToPath(uri));
      latest.set(path, { diagnostics, version: version ?? documents.version(path) });
      lastHeard = performance.now();
    },
  );
  return async (path) => {
    const asked = performance.now();
    for (;;) {
      const report = latest.get(path);
      const quiet = performance.now() - Math.max(asked, lastHeard) > QUIET_MS;
      if (report && quiet && report.version === documents.version(path)) return report.diagnostics;
      await sleep(20, undefined, { ref: false });
    }
  };
}
