import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import type { Case } from "../../plan/case.js";
import type { SourceFile } from "../../suite/files.js";
import type { JudgedLine } from "../matching/lines.js";
import { BODY_START, type SnapshotStore, type StoredSnapshot } from "./store.js";
import { renderingOf, unlessMoved } from "./text.js";

/** What a test's `.snap` file holds and should hold, after its header. */
export interface FileSnapshot {
  readonly stored?: StoredSnapshot;
  readonly expected?: string;
  /** Missing if the checker reported nothing. */
  readonly actual?: string;
}

function listing(file: SourceFile): string {
  const written = file.fences
    .filter(({ hidden }) => !hidden)
    .flatMap((fence) => fence.lines)
    .join("\n");
  const lines = written === "" ? [] : written.replace(/\n$/, "").split("\n");
  const width = String(lines.length).length;
  const numbered = lines.map((line, index) => `${String(index + 1).padStart(width)} | ${line}\n`).join("");
  return `## ${file.fences[0]?.label ?? file.path.slice(SOURCE_ROOT.length + 1)}\n\n\`\`\`\n${numbered}\`\`\`\n\n`;
}

export function fileSnapshot(item: Case, lines: readonly JudgedLine[], store: SnapshotStore): FileSnapshot {
  const stored = store.find(item.suite, item.test, item.rules.checker);
  const blocks = lines.flatMap(({ file, diagnostics }) =>
    diagnostics
      .filter((found) => found.revealed === undefined && !found.unimportedReveal && found.severity !== "note")
      .map((found) => `\`\`\`\n${renderingOf(found, file)}\n\`\`\`\n`),
  );
  const files = [...new Set(item.sources.flat())].map(listing).join("");
  const actual = blocks.length > 0 ? `${BODY_START}\n\n${files}# Diagnostics\n\n${blocks.join("\n")}` : undefined;
  return { stored, expected: stored?.body, actual: unlessMoved(stored?.body, actual, item.sources.flat()) };
}
