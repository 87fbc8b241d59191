import path from "node:path";
import { compareText, groupBy } from "../../collections/collections.js";
import { differences } from "../../compare/differences.js";
import type { Coverage } from "../../coverage/report.js";
import type { Outcome } from "../../execute/outcome.js";
import type { Verdict } from "../../judge/verdict.js";
import { axesKey, compareAxes } from "../../plan/axes.js";
import { checkerLabel } from "../../report/report.js";
import type { Suite, Test } from "../../suite/suite.js";
import { commonFolder, displayPath } from "../../text/paths.js";

export interface SiteTest {
  readonly test: Test;
  readonly verdicts: readonly Verdict[];
  /** Whether its checkers reach different verdicts, or say different things of the same code. */
  readonly disagrees: boolean;
}

export interface Page {
  readonly suite: Suite;
  /** The suite's path from the folder that holds all suites. */
  readonly source: string;
  /** From the site's root. */
  readonly href: string;
  readonly title: string;
  readonly tests: readonly SiteTest[];
}

export interface Column {
  readonly id: string;
  readonly name: string;
  readonly version: string;
}

export interface Site {
  readonly title: string;
  readonly pages: readonly Page[];
  readonly columns: readonly Column[];
  readonly coverage?: Coverage;
}

export const COVERAGE_HREF = "coverage.html";

export function columnId({ result }: Verdict): string {
  return checkerLabel({ file: "", ...result }).replaceAll(" ", "@");
}

function outcomeOf({ item, lines }: Verdict): Outcome {
  const stages = item.sources.map((_, stage) =>
    lines
      .filter((line) => line.stage === stage)
      // By the Markdown's lines, which checkers share even where `only=` gives them different files.
      .flatMap(({ file, line, diagnostics }) =>
        diagnostics.map((found) => ({
          ...found,
          path: "",
          cell: undefined,
          start: { ...found.start, line: file.origins[line - 1] ?? 0 },
        })),
      ),
  );
  return { version: "", stages };
}

function disagree(verdicts: readonly Verdict[]): boolean {
  const ran = verdicts.filter(({ result }) => result.status !== "skipped");
  const byVersion = [...groupBy(ran, ({ result }) => axesKey(result)).values()];
  return byVersion.some(([first, ...others]) =>
    others.some(
      (other) =>
        first !== undefined &&
        (first.result.status !== other.result.status ||
          differences(outcomeOf(first), outcomeOf(other), [first.item.rules.checker, other.item.rules.checker]).length >
            0),
    ),
  );
}

export function siteOf(all: readonly Verdict[], title: string): Site {
  const rank = ({ item }: Verdict): number =>
    item.suite.config.chosen.findIndex(({ spec }) => spec === item.conditions.choice.spec);
  const verdicts = all.toSorted((a, b) => rank(a) - rank(b) || compareAxes(a.result, b.result));
  const suites = [...groupBy(verdicts, ({ item }) => item.suite)];
  const root = commonFolder(suites.map(([suite]) => suite.path));
  const pages = suites.map(([suite, own]): Page => {
    const source = displayPath(suite.path, root);
    const tests = [...groupBy(own, ({ item }) => item.test)].map(([test, ofTest]) => ({
      test,
      verdicts: ofTest,
      disagrees: disagree(ofTest),
    }));
    const tops = new Set(suite.tests.map(({ titles }) => titles[0]));
    return {
      suite,
      source,
      href: `suites/${source.replace(/\.md$/, "")}.html`,
      title: (tops.size === 1 && [...tops][0]) || path.parse(source).name,
      tests: tests.sort((a, b) => a.test.line - b.test.line),
    };
  });
  const folderOf = ({ source }: Page): string => path.posix.dirname(source);
  pages.sort((a, b) => compareText(folderOf(a), folderOf(b)) || compareText(a.source, b.source));
  const columns = [...groupBy(verdicts, columnId)]
    // In the order in which they were chosen, but a checker of only a few suites, such as a linter, goes last.
    .sort(([, a], [, b]) => Number(a.length < suites.length) - Number(b.length < suites.length))
    .map(([id, [first]]) => ({ id, name: first?.result.checker ?? "", version: first?.result.checkerVersion ?? "" }));
  return { title, pages, columns };
}

/** A test's titles, without the one that its page has. */
export function shortTitle({ titles }: Test, page: Page): string {
  return (titles[0] === page.title && titles.length > 1 ? titles.slice(1) : titles).join(" › ") || page.title;
}

export function urlOf(href: string): string {
  return href.split("/").map(encodeURIComponent).join("/");
}
