// Finds the test, the file and the checker for a position in a document.

import type { Position } from "vscode-languageserver/node";
import type { ProjectFile } from "../../../checker/checker.js";
import { DEFAULT_CHECKERS } from "../../../checker/registry.js";
import { remember } from "../../collections/collections.js";
import type { Case } from "../../plan/case.js";
import { type PlanOptions, planTests } from "../../plan/plan.js";
import type { PlannedSuite } from "../../plan/select.js";
import type { SourceFile } from "../../suite/files.js";
import { appliesTo } from "../../suite/suite.js";
import { toFile } from "../positions.js";

/** A place in the Python code of one case. */
export interface Spot {
  readonly item: Case;
  readonly stage: number;
  /** The files at that stage as they are written, and in the same order as the checker gets them. */
  readonly sources: readonly SourceFile[];
  readonly files: readonly ProjectFile[];
  readonly source: SourceFile;
  /** The path of `source` on the test's disk. */
  readonly path: string;
  readonly position: Position;
}

function isPython({ fences }: SourceFile): boolean {
  return fences.some(({ language }) => language === "py" || language === "pyi");
}

function spotIn(item: Case, inDocument: Position): Spot | undefined {
  for (const [stage, sources] of item.sources.entries()) {
    for (const [index, source] of sources.entries()) {
      const position = toFile(item.suite, source, inDocument);
      if (!position || !isPython(source)) continue;
      // A check keeps a file's earlier text if only its assertions differ, but positions need the text of this stage.
      const files = (item.stages[stage] ?? []).map((file, at) => ({
        ...file,
        content: sources[at]?.content ?? file.content,
      }));
      return { item, stage, sources, files, source, path: files[index]?.path ?? source.path, position };
    }
  }
  return undefined;
}

/** The spots of the first test that has code at this position, one for each of its checkers and versions. */
export function spotsAt({ cases }: PlannedSuite, position: Position): Spot[] {
  const spots: Spot[] = [];
  for (const item of cases) {
    if (spots[0] && spots[0].item.test !== item.test) break;
    const spot = spotIn(item, position);
    if (spot) spots.push(spot);
  }
  return spots;
}

const borrowed = new WeakMap<Case, Promise<Case | undefined>>();

/** The same code, planned for mdtest's default checker. */
async function forDefaultChecker({ suite, test, target }: Case, options: PlanOptions): Promise<Case | undefined> {
  const [spec = ""] = DEFAULT_CHECKERS;
  const checker = suite.config.known.get(spec);
  const own = test.fences.filter((fence) => appliesTo(fence, target));
  const fences = own.map((fence) => ({ ...fence, only: undefined, skip: undefined }));
  return checker && (await planTests(suite, [{ ...test, fences }], options, [{ checker, spec }]))[0];
}

/** The spot for the first checker that has a language server. If none of the test's has one, the default checker helps. */
export async function spotWithServer(
  planned: PlannedSuite,
  position: Position,
  options: PlanOptions,
): Promise<Spot | undefined> {
  const spots = spotsAt(planned, position);
  const served = spots.filter(({ item }) => item.conditions.choice.checker.languageServer);
  const [first] = spots;
  if (!first || served.length > 0) return served.find(({ item }) => item.skip === undefined) ?? served[0];
  const item = await remember(borrowed, first.item, () => forDefaultChecker(first.item, options));
  return item && spotIn(item, position);
}
