import path from "node:path";
import { groupBy } from "../../collections/collections.js";
import type { Coverage } from "../../coverage/report.js";
import type { Verdict } from "../../judge/verdict.js";
import type { Suite, Test } from "../../suite/suite.js";
import { displayPath } from "../../text/paths.js";
import { type Cell, cellOf } from "./support.js";

export interface SiteTest {
  readonly test: Test;
  readonly verdicts: readonly Verdict[];
  /** One for each of the site's columns. */
  readonly cells: readonly Cell[];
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

export interface Chapter {
  readonly title: string;
  readonly opening?: Page;
  /** In reading order, starting with the opening page. */
  readonly pages: readonly Page[];
}

/** One checker. */
export interface Column {
  readonly name: string;
  /** Oldest first. */
  readonly releases: readonly string[];
}

export interface Site {
  readonly title: string;
  /** The text at the top of the front page. */
  readonly introduction?: Page;
  readonly chapters: readonly Chapter[];
  /** Those of all chapters. */
  readonly pages: readonly Page[];
  readonly columns: readonly Column[];
  readonly coverage?: Coverage;
}

export const COVERAGE_HREF = "coverage.html";

/** Identifies one release of a checker. */
export function releaseId(checker: string, checkerVersion: string | undefined): string {
  return `${checker}@${checkerVersion ?? ""}`;
}

export function releaseIdOf({ result }: Verdict): string {
  return releaseId(result.checker, result.checkerVersion);
}

export function pageOf(
  suite: Suite,
  root: string | undefined,
  verdicts: readonly Verdict[],
  columns: readonly Column[] = [],
): Page {
  const source = displayPath(suite.path, root);
  const tests = [...groupBy(verdicts, ({ item }) => item.test)].map(([test, own]) => ({
    test,
    verdicts: own,
    cells: columns.map(({ name, releases }) => cellOf(name, releases, own)),
  }));
  const tops = new Set(suite.tests.map(({ titles }) => titles[0]));
  return {
    suite,
    source,
    href: `suites/${source.replace(/\.md$/, "")}.html`,
    title: (tops.size === 1 && [...tops][0]) || path.parse(source).name,
    tests: tests.sort((a, b) => a.test.line - b.test.line),
  };
}

/** A test's titles, without the one that its page has. */
export function shortTitle({ titles }: Test, page: Page): string {
  return (titles[0] === page.title && titles.length > 1 ? titles.slice(1) : titles).join(" › ") || page.title;
}

export function urlOf(href: string): string {
  return href.split("/").map(encodeURIComponent).join("/");
}
