// A folder of suites is a chapter. Its README is the opening page, and gives the order of the pages that it links to.

import path from "node:path";
import type { Nodes } from "mdast";
import { toString as plainText } from "mdast-util-to-string";
import { compareText, groupBy, unique } from "../../collections/collections.js";
import { loadSuite } from "../../suite/parse.js";
import { isFile } from "../../text/paths.js";
import { type Chapter, type Page, pageOf } from "./model.js";
import { descendants, treeOf } from "./tree.js";

const OPENING_PAGES = ["README.md", "index.md"];

function nodesOf({ suite }: Page): Nodes[] {
  return descendants(treeOf(suite, () => false));
}

/** The files that a page links to, by their paths from the site's root. */
function linksOf(page: Page): string[] {
  const urls = nodesOf(page).flatMap((node) => (node.type === "link" || node.type === "definition" ? node.url : []));
  return urls.map((url) => path.posix.join(path.posix.dirname(page.source), url.split("#")[0] ?? ""));
}

/** A README that links to none of the pages is about something else, and is left out. */
async function openingOf(folder: string, pages: readonly Page[], root: string): Promise<Page | undefined> {
  const source = OPENING_PAGES.map((name) => path.posix.join(folder, name)).find((name) =>
    isFile(path.join(root, name)),
  );
  const config = pages[0]?.suite.config;
  if (source === undefined || !config) return undefined;
  const page =
    pages.find((one) => one.source === source) ?? pageOf(await loadSuite(path.join(root, source), config), root, []);
  const isNear = (link: string): boolean =>
    pages.some(
      (one) =>
        one !== page &&
        (one.source === link ||
          (OPENING_PAGES.includes(path.posix.basename(link)) &&
            link !== source &&
            one.source.startsWith(`${path.posix.dirname(link)}/`))),
    );
  const heading = nodesOf(page).find((node) => node.type === "heading");
  return linksOf(page).some(isNear) ? { ...page, title: heading ? plainText(heading) : page.title } : undefined;
}

/** Those that the opening page links to come first. The others are in the order of their paths. */
function inOrder<Item>(
  items: readonly Item[],
  opening: Page | undefined,
  sourcesOf: (item: Item) => readonly string[],
): Item[] {
  const links = opening ? unique(linksOf(opening)) : [];
  const rank = (item: Item): number =>
    [...links, undefined].findIndex((link) => link === undefined || sourcesOf(item).includes(link));
  return items.toSorted((a, b) => rank(a) - rank(b) || compareText(sourcesOf(a)[0] ?? "", sourcesOf(b)[0] ?? ""));
}

/** A suite that is in no folder is a chapter by itself. `introduction` is the opening page of the whole site. */
export async function chaptersOf(
  pages: readonly Page[],
  root: string,
): Promise<{ chapters: Chapter[]; introduction?: Page }> {
  const introduction = await openingOf(".", pages, root);
  const chapters = await Promise.all(
    [...groupBy(pages, ({ source }) => source.split("/")[0] ?? "")].map(async ([name, own]): Promise<Chapter> => {
      if (own[0]?.source === name) return { title: own[0].title, pages: own };
      const opening = await openingOf(name, own, root);
      const others = inOrder(
        own.filter(({ source }) => source !== opening?.source),
        opening,
        ({ source }) => [source],
      );
      return { title: opening?.title ?? name, opening, pages: opening ? [opening, ...others] : others };
    }),
  );
  return {
    chapters: inOrder(chapters, introduction, (chapter) => chapter.pages.map(({ source }) => source)),
    introduction: introduction?.tests.length === 0 ? introduction : undefined,
  };
}
