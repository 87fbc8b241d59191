import { type Html, html, withCodeSpans } from "./html.js";
import { COVERAGE_HREF, type Page, releaseId, type Site, urlOf } from "./model.js";

/** Nothing but the site's own files may load or run, wherever it is opened from. */
const POLICY = "default-src 'none'; script-src 'self' file:; style-src 'self' file: 'unsafe-inline'; img-src data:";

/** What the frame of a page shows about it. */
export interface Frame {
  /** From the site's root. */
  readonly href: string;
  /** Missing on the front page. */
  readonly title?: string;
  /** The file that the page is made from. */
  readonly source?: string;
  readonly kind: "front" | "article" | "coverage";
}

export const FRONT: Frame = { href: "index.html", kind: "front" };

function navigation(site: Site, root: string, current: Frame): Html {
  const link = (href: string, title: string): Html =>
    html`<li><a href="${root}${urlOf(href)}"${href === current.href && html` aria-current="page"`}>${withCodeSpans(title)}</a></li>`;
  const chapters = site.chapters.map(({ title, opening, pages }) => {
    const items = pages.map((page) => link(page.href, page === opening ? "Introduction" : page.title));
    if (pages.length === 1 && pages[0]?.title === title) return items;
    return html`<li><details${pages.some(({ href }) => href === current.href) && html` open`}><summary>${withCodeSpans(title)}</summary><ul>${items}</ul></details></li>`;
  });
  const overviews = [link(FRONT.href, "Overview"), site.coverage && link(COVERAGE_HREF, "Coverage")];
  return html`<nav id="site-menu" aria-label="Suites"><ul>${overviews}${chapters}</ul></nav>`;
}

function checkerSwitch({ columns }: Site): Html {
  const own = columns.flatMap(({ name, releases }) =>
    releases.map((release) => ({
      id: releaseId(name, release),
      label: releases.length > 1 ? `${name} ${release}` : name,
    })),
  );
  const choices = [{ id: "all", label: "All" }, ...own];
  const inputs = choices.map(
    ({ id, label }) =>
      html`<label><input type="radio" name="checker" value="${id}"${id === "all" && html` checked`}><span>${label}</span></label>`,
  );
  return html`<div class="switch" role="radiogroup" aria-label="Checker">${inputs}</div>`;
}

function neighbours({ pages }: Site, root: string, { href }: Frame): Html {
  const at = pages.findIndex((page) => page.href === href);
  const link = (page: Page | undefined, rel: string, word: string): Html | undefined =>
    page &&
    html`<a rel="${rel}" href="${root}${urlOf(page.href)}"><small>${word}</small><span>${withCodeSpans(page.title)}</span></a>`;
  return html`<div class="neighbours">${link(pages[at - 1], "prev", "Previous")}${link(pages[at + 1], "next", "Next")}</div>`;
}

/** A whole page. */
export function layout(site: Site, current: Frame, content: Html): string {
  const root = "../".repeat(current.href.split("/").length - 1);
  return html`<!doctype html>
<html lang="en" data-root="${root}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="mdtest">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${current.title && `${current.title.replaceAll("`", "")} · `}${site.title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${root}site.css">
<script src="${root}site.js"></script>
<script src="${root}search.js" defer></script>
</head>
<body>
<a class="skip" href="#site-content">Skip to the content</a>
<header>
<button id="site-menu-button" type="button" aria-controls="site-menu" aria-expanded="false">Menu</button>
<a class="brand" href="${root}index.html">${site.title}</a>
<div class="search" role="search"><input id="site-search" type="search" placeholder="Search" aria-label="Search" aria-keyshortcuts="/" autocomplete="off"><kbd aria-hidden="true">/</kbd><ul id="site-found" aria-live="polite" hidden></ul></div>
${current.kind === "article" && site.columns.flatMap(({ releases }) => releases).length > 1 && checkerSwitch(site)}
<button id="site-theme" type="button" aria-label="Switch between light and dark">◐</button>
</header>
<div class="frame">
${navigation(site, root, current)}
<main id="site-content" tabindex="-1" class="${current.kind}">
${content}
${current.kind === "article" && neighbours(site, root, current)}
<footer>${current.source && html`From <code>${current.source}</code>. `}Each type and error here comes from a run of mdtest with ${site.columns.flatMap(({ name, releases }) => releases.map((release) => `${name} ${release}`.trim())).join(", ")}.</footer>
</main>
</div>
</body>
</html>
`.markup;
}
