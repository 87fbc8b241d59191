// The tests that coverage runs, with what is known about each before any annotation is changed.

import path from "node:path";
import { Modules } from "../../checker/project/libraries.js";
import { wordsIn } from "../../checker/python/lexer.js";
import { type TopStatement, topStatementsIn, type Use } from "../../checker/python/uses.js";
import type { Library } from "../api/source/library.js";
import type { Package, ProvidedCase } from "../api/source/packages.js";
import { reportedAt } from "../baseline/identity.js";
import { remember, unique } from "../collections/collections.js";
import type { ApiCase } from "../examine/api.js";
import type { Verdict } from "../judge/verdict.js";
import { modulesImportedIn, projectRoots } from "../plan/imports.js";
import { checkerInputs } from "../plan/inputs.js";
import { markdownLine, type SourceFile } from "../suite/files.js";
import { directiveFor } from "../suite/suite.js";

export interface CoverageTest extends ProvidedCase {
  /** Set for an API snapshot. */
  readonly api?: ApiCase;
  /** The modules that it can see, directly or through others. */
  readonly modules: ReadonlySet<string>;
  /** The lines that fail already, and that the baseline excuses. */
  readonly knownLines: ReadonlySet<number>;
  /** The top-level statements of all its files. The lines of their uses are those of the document. */
  readonly statements: readonly TopStatement[];
}

/** Whether a test can protect an annotation. One that is expected to fail cannot, and a linter reads no library. */
export function canNotice({ item, result }: Verdict): boolean {
  const { test, target, conditions } = item;
  const isExpectedToFail = directiveFor(test, "xfail", target) ?? directiveFor(test, "expect-panic", target);
  return result.status !== "skipped" && !isExpectedToFail && conditions.choice.checker.reveals !== false;
}

function knownLinesOf({ result, lines }: Verdict): Set<number> {
  const failing = new Set([...result.failures, ...(result.known ?? [])].map(({ line }) => line));
  // An assertion may stand above its code, and a failure is reported on either line.
  const related = lines.map(reportedAt).filter((own) => own.some((line) => failing.has(line)));
  return new Set([...failing, ...related.flat()]);
}

/** Reads what each test imports and uses. Tests share the work, since most have the same files on several checkers. */
export class TestReader {
  readonly #modules = new Map<string, Modules>();
  readonly #statements = new Map<string, readonly TopStatement[]>();

  constructor(
    private readonly library: Library,
    private readonly packages: readonly Package[],
  ) {}

  read(verdict: Verdict, provided: ProvidedCase): CoverageTest {
    const statements = verdict.item.sources.flat().flatMap((file) => this.#statementsOf(file));
    return { ...provided, modules: this.#modulesSeenBy(provided), knownLines: knownLinesOf(verdict), statements };
  }

  #statementsOf(file: SourceFile): TopStatement[] {
    const text = file.lines.join("\n");
    const placed = (use: Use): Use => ({ ...use, from: markdownLine(file, use.from), to: markdownLine(file, use.to) });
    const statements = remember(this.#statements, text, () => topStatementsIn(text));
    return statements.map((statement) => ({ ...statement, uses: statement.uses.map(placed) }));
  }

  #modulesAround({ item: { conditions, suite }, setup }: ProvidedCase): Modules {
    const { places, installed } = checkerInputs(conditions, setup.packages);
    const own = projectRoots(setup).flatMap((root) => [root, path.dirname(suite.path)]);
    const roots = unique([...this.packages.map(({ root }) => root), ...own, ...places, ...installed]);
    return remember(this.#modules, JSON.stringify(roots), () => new Modules(roots));
  }

  #modulesSeenBy(provided: ProvidedCase): Set<string> {
    const { conditions, stages } = provided.item;
    const all = [...this.library.keys()];
    // A plugin can make the checker load any module.
    if (conditions.choice.checker.settings?.loadsPlugins?.(conditions.setup.table)) return new Set(all);
    const modules = this.#modulesAround(provided);
    const reached = modules.reach(modulesImportedIn(provided.item));
    // Some checkers find `package.module` after `import package` or `from package import *`.
    const words = new Set(stages.flat().flatMap(({ content }) => [...wordsIn(content)]));
    const named = all.filter((name) => {
      const parts = name.split(".");
      return !reached.has(name) && reached.has(parts[0] ?? "") && words.has(parts.at(-1) ?? "");
    });
    return new Set([...reached, ...modules.reach(named)].filter((name) => this.library.has(name)));
  }
}
