// The front page: totals for each checker, and a row for each chapter that opens into its tests.

import { plural } from "../../text/spelling.js";
import type { Article } from "./article.js";
import { type Html, html, withCodeSpans } from "./html.js";
import { type Chapter, type Column, type Page, type Site, type SiteTest, shortTitle, urlOf } from "./model.js";
import { classOf, drawMark } from "./status.js";
import { STATUSES, type Status } from "./support.js";

type Articles = ReadonlyMap<Page, Article>;

const MEANINGS: Readonly<Record<Status, string>> = {
  agrees: "says what the test expects",
  differs: "gives an answer of its own",
  "falls short": "misses an error, or fails the test",
  "does not apply": "is not run on the test",
};

function countOf(tests: readonly SiteTest[], column: number, status: Status): number {
  return tests.filter(({ cells }) => cells[column]?.status === status).length;
}

function releasesText({ releases }: Column): string {
  return releases.length > 1 ? `${releases[0]} to ${releases.at(-1)}` : (releases[0] ?? "");
}

function totals({ columns, pages }: Site): Html {
  const tests = pages.flatMap((page) => page.tests);
  const heads = columns.map(
    (column, at) => html`<th scope="col" data-column="${at}">${column.name}<small>${releasesText(column)}</small></th>`,
  );
  const rows = STATUSES.map((status) => {
    const cells = columns.map(
      (_, at) =>
        html`<td data-column="${at}" class="${countOf(tests, at, status) > 0 ? classOf(status) : "does-not-apply"}">${countOf(tests, at, status)}</td>`,
    );
    return html`<tr><th scope="row">${drawMark(status)} ${status} <small class="meaning">${MEANINGS[status]}</small></th>${cells}</tr>\n`;
  });
  return html`<table class="matrix overview" aria-label="Totals"><thead><tr><th scope="col">${plural(tests.length, "test")}</th>${heads}</tr></thead><tbody>${rows}</tbody></table>`;
}

function filters({ columns }: Site): Html {
  return html`<div class="filters">
<label>Checker <select id="site-checker"><option value="">All</option>${columns.map(({ name }, at) => html`<option value="${at}">${name}</option>`)}</select></label>
<label>Status <select id="site-status"><option value="">All</option>${STATUSES.map((status) => html`<option>${status}</option>`)}</select></label>
<output id="site-count"></output>
</div>`;
}

function testRow({ test, cells }: SiteTest, page: Page, article: Article | undefined): Html {
  const id = article?.sections.get(test.line)?.id;
  const link = html`<a href="${urlOf(page.href)}${id !== undefined && `#${id}`}">${withCodeSpans(shortTitle(test, page))}</a>`;
  const drawn = cells.map(
    ({ status, releases }, at) =>
      html`<td data-column="${at}" data-status="${status}">${drawMark(status)}${releases && html`<small>${releases}</small>`}</td>`,
  );
  return html`<tr class="test"><th scope="row">${link}</th>${drawn}</tr>\n`;
}

function chapterRows({ title, pages }: Chapter, { columns, chapters }: Site, articles: Articles): Html {
  const tests = pages.flatMap((page) => page.tests);
  const counts = columns.map(({ name }, at) => {
    const shown = STATUSES.filter((status) => countOf(tests, at, status) > 0);
    return html`<span class="counts" data-column="${at}"><span class="unseen">${name}</span>${shown.map((status) => html`<span class="${classOf(status)}">${drawMark(status)}${countOf(tests, at, status)}</span>`)}</span>`;
  });
  const heads = columns.map(
    ({ name }, at) => html`<th scope="col" data-column="${at}"><span class="unseen">${name}</span></th>`,
  );
  const bodies = pages
    .filter((page) => page.tests.length > 0)
    .map((page) => {
      const heading =
        pages.length > 1 &&
        html`<tr class="suite"><th scope="rowgroup"><a href="${urlOf(page.href)}">${withCodeSpans(page.title)}</a></th>${columns.map((_, at) => html`<td data-column="${at}"></td>`)}</tr>`;
      return html`<tbody>${heading}${page.tests.map((test) => testRow(test, page, articles.get(page)))}</tbody>`;
    });
  return html`<details class="chapter"${chapters.length === 1 && html` open`}><summary><span class="name">${withCodeSpans(title)} <small>${plural(tests.length, "test")}</small></span>${counts}</summary>
<table class="matrix overview"><thead><tr><th scope="col"><span class="unseen">Test</span></th>${heads}</tr></thead>${bodies}</table></details>\n`;
}

export function frontPage(site: Site, articles: Articles): Html {
  const { title, introduction, chapters, columns, pages } = site;
  const start =
    introduction &&
    pages[0] &&
    html`<p><a href="${urlOf(pages[0].href)}">Start reading: ${withCodeSpans(pages[0].title)}</a></p>`;
  return html`<h1>${title}</h1>
<div class="lead">${introduction && articles.get(introduction)?.body}${start}</div>
${totals(site)}
${filters(site)}
<div class="heads" aria-hidden="true"><span class="name"></span>${columns.map(({ name }, at) => html`<span data-column="${at}">${name}</span>`)}</div>
${chapters.map((chapter) => chapterRows(chapter, site, articles))}`;
}
