// Gives the verdict of a section that has the snapshot of a package's API.

import { askChecker, NoAnswer } from "../api/ask.js";
import { findLibrary } from "../api/locate.js";
import { Probes } from "../api/probes.js";
import { foreignNamesIn, listingFailures, textsOf } from "../api/snapshot.js";
import { exportsOf } from "../api/source/public-names.js";
import { ApiReader } from "../api/source/reader.js";
import { Symbols } from "../api/source/symbols.js";
import { remember } from "../collections/collections.js";
import type { Check, Engine } from "../execute/engine.js";
import { failureAt } from "../judge/excerpts.js";
import type { Failure } from "../judge/result.js";
import { SnapshotStore } from "../judge/snapshots/store.js";
import { judge, underXfail, type Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { directiveFor } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";

/** A case whose package has been found. It imports each public module, so that all of them are checked for faults. */
export interface ApiCase {
  readonly item: Case;
  readonly version: string;
  readonly symbols: Symbols;
  readonly packages: readonly string[];
}

const parsed = new WeakMap<Engine, Map<string, Symbols>>();

function failed(item: Case, version: string, failure: Failure): Verdict {
  const plain = judge(item, undefined, new SnapshotStore());
  return { ...plain, result: { ...plain.result, checkerVersion: version, status: "failed", failures: [failure] } };
}

/** Returns a failed verdict if the package cannot be read. */
export async function findApi(
  engine: Engine,
  item: Case,
  packages: readonly string[] = [item.test.api?.name ?? ""],
): Promise<ApiCase | Verdict> {
  const { suite, test, conditions } = item;
  const { line = test.line } = test.api ?? {};
  const provided = await engine.provider.provide(conditions).catch(() => undefined);
  // The engine turns what cannot be installed into the right failure.
  if (!provided) return judge(item, await engine.check(item), new SnapshotStore());
  const { setup, tool } = provided;
  const libraries = packages.map((one) => findLibrary(one, conditions.choice.checker, setup));
  const name = packages[libraries.indexOf(undefined)];
  if (name !== undefined) {
    const hint = "Check its name, and that `paths` in mdtest.toml has the folder that holds it";
    return failed(
      item,
      tool.version,
      failureAt(suite, { kind: "malformed", line, message: `there is no package \`${name}\``, hint }),
    );
  }
  const library = new Map(libraries.flatMap((one) => [...(one ?? [])]));
  const key = JSON.stringify([setup.pythonVersion, setup.pythonPlatform, [...library.values()]]);
  const symbols = remember(
    remember(parsed, engine, () => new Map()),
    key,
    () => new Symbols(library, [setup]),
  );
  const { modules } = exportsOf(symbols, packages);
  const probes = new Probes(() => undefined);
  probes.add(...modules.map(({ module }) => `import ${module.name}`));
  return { item: { ...item, ...probes.jobFor(item) }, version: tool.version, symbols, packages };
}

/** Names in code that the parser cannot read would be left out in silence. */
export function unreadableIn({ symbols }: ApiCase): Failure | undefined {
  const module = symbols.parsed.find((one) => symbols.namespaceOf(one).unreadableLine !== undefined);
  if (!module) return undefined;
  const place = `${displayPath(module.file)}:${symbols.namespaceOf(module).unreadableLine}`;
  return { kind: "crash", line: 1, message: `mdtest cannot parse ${place}, so it cannot list the API` };
}

export async function examineApi(found: ApiCase, check: Check): Promise<Verdict> {
  const { item, version, symbols, packages } = found;
  const { test, target } = item;
  const reader = new ApiReader(symbols, packages);
  try {
    const spellings = foreignNamesIn(test.api?.listing ?? new Map(), packages[0] ?? "");
    const asked = await askChecker(reader, item, check, { spellings });
    const unreadable = unreadableIn(found);
    if (unreadable) return { ...failed(item, version, { ...unreadable, line: test.line }), isAnswered: true };
    const texts = textsOf(asked, reader.entries);
    const failures = listingFailures(item, texts);
    const plain = judge(item, undefined, new SnapshotStore());
    const xfail = directiveFor(test, "xfail", target);
    const { failures: shown, reason } = xfail ? underXfail(item, xfail, failures) : { failures, reason: undefined };
    const status = shown.length > 0 ? "failed" : "passed";
    return {
      ...plain,
      result: { ...plain.result, checkerVersion: version, status, reason, failures: shown },
      isAnswered: true,
      mendable: !xfail,
      api: texts,
    };
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    return judge(item, { version, breakdown: error.breakdown }, new SnapshotStore());
  }
}
