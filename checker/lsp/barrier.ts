import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { onDisk, SOURCE_ROOT } from "../project/disk.js";
import type { Connection } from "./connection.js";
import { CREATED, type Documents } from "./documents.js";

/**
 * Waits until a server that handles changes in the background has caught up with them. The protocol has
 * no request for that, so this creates one more module and waits until an import of it resolves.
 */
export async function awaitChanges(
  connection: Connection,
  documents: Documents,
  root: string,
  round: number,
): Promise<void> {
  const module = `_mdtest_barrier_${round}`;
  const text = `import ${module}\nprint(${module})\n`;
  const probe = `${SOURCE_ROOT}/_mdtest_probe_${round}.py`;
  const textDocument = { uri: documents.uri(probe) };
  const unresolved = async (): Promise<boolean> => {
    const report = await connection.request<{ items: unknown[] }>("textDocument/diagnostic", { textDocument });
    return report.items.length > 0;
  };
  writeFileSync(onDisk(root, probe), text);
  connection.notify("textDocument/didOpen", {
    textDocument: { ...textDocument, languageId: "python", version: 1, text },
  });
  while (!(await unresolved())) await sleep(2);
  const barrier = `${SOURCE_ROOT}/${module}.py`;
  writeFileSync(onDisk(root, barrier), "");
  connection.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: documents.uri(barrier), type: CREATED }] });
  while (await unresolved()) await sleep(2);
  connection.notify("textDocument/didClose", { textDocument });
}
