import { compareVersions } from "../../../checker/settings/versions.js";
import { groupBy, unique } from "../../collections/collections.js";
import type { Verdict } from "../../judge/verdict.js";
import { compareAxes } from "../../plan/axes.js";
import { commonFolder } from "../../text/paths.js";
import { chaptersOf } from "./chapters.js";
import { FRONT } from "./layout.js";
import { pageOf, type Site } from "./model.js";
import { releasesOf } from "./support.js";

export async function siteOf(all: readonly Verdict[], title: string | undefined): Promise<Site> {
  const rank = ({ item }: Verdict): number =>
    item.suite.config.chosen.findIndex(({ checker }) => checker.name === item.target.checker);
  const release = ({ result }: Verdict): string => result.checkerVersion ?? "";
  const verdicts = all.toSorted(
    (a, b) => rank(a) - rank(b) || compareVersions(release(b), release(a)) || compareAxes(a.result, b.result),
  );
  const suites = [...groupBy(verdicts, ({ item }) => item.suite)];
  const isRare = (own: readonly Verdict[]): boolean =>
    unique(own.map(({ item }) => item.suite)).length < suites.length / 2;
  const columns = [...groupBy(verdicts, ({ result }) => result.checker)]
    // In the order in which they were chosen, but a checker of only a few suites, such as a linter, goes last.
    .sort(([, a], [, b]) => Number(isRare(a)) - Number(isRare(b)))
    .map(([name, own]) => ({ name, releases: releasesOf(own) }));
  const root = commonFolder(suites.map(([suite]) => suite.path));
  const { chapters, introduction } = await chaptersOf(
    suites.map(([suite, own]) => pageOf(suite, root, own, columns)),
    root ?? "",
  );
  return {
    title: title ?? introduction?.title ?? "Typing tests",
    introduction: introduction && { ...introduction, href: FRONT.href },
    chapters,
    pages: chapters.flatMap(({ pages }) => pages),
    columns,
  };
}
