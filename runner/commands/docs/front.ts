import { plural } from "../../text/spelling.js";
import type { Article } from "./article.js";
import { type Html, html, withCodeSpans } from "./html.js";
import { columnId, type Page, type Site, type SiteTest, shortTitle, urlOf } from "./model.js";
import { drawMark, statusOf } from "./status.js";

function row({ test, verdicts, disagrees }: SiteTest, page: Page, site: Site, article: Article | undefined): Html {
  const id = article?.sections.get(test.line)?.id;
  const cells = site.columns.map((column) => {
    const own = verdicts.filter((verdict) => columnId(verdict) === column.id);
    return html`<td>${own.length > 0 && drawMark(statusOf(own))}</td>`;
  });
  const link = html`<a href="${urlOf(page.href)}${id !== undefined && `#${id}`}">${withCodeSpans(shortTitle(test, page))}</a>`;
  return html`<tr${disagrees && html` class="disagrees"`}><th scope="row">${link}${disagrees && html` <span class="flag">differ</span>`}</th>${cells}</tr>\n`;
}

/** The table of tests by checker. */
export function frontPage(site: Site, articles: ReadonlyMap<Page, Article>): Html {
  const tests = site.pages.flatMap((page) => page.tests);
  const disagreeing = tests.filter(({ disagrees }) => disagrees).length;
  const heads = site.columns.map(({ id, name, version }) => {
    const statuses = tests
      .map(({ verdicts }) => verdicts.filter((verdict) => columnId(verdict) === id))
      .filter((own) => own.length > 0)
      .map(statusOf)
      .filter((status) => status !== "skipped");
    const passed = statuses.filter((status) => status !== "failed").length;
    return html`<th scope="col">${name}<small>${version}</small><small class="${passed < statuses.length ? "failed" : "passed"}">${passed}/${statuses.length}</small></th>`;
  });
  const bodies = site.pages.map(
    (page) => html`<tbody${page.tests.some(({ disagrees }) => disagrees) && html` class="disagrees"`}>
<tr class="suite"><th scope="rowgroup" colspan="${site.columns.length + 1}"><a href="${urlOf(page.href)}">${withCodeSpans(page.title)}</a> <small>${page.source}</small></th></tr>
${page.tests.map((test) => row(test, page, site, articles.get(page)))}</tbody>`,
  );
  return html`<h1>${site.title}</h1>
<p class="lead">${plural(tests.length, "test")} in ${plural(site.pages.length, "suite")}, on ${plural(site.columns.length, "checker")}. A tick means that the checker does what the suite expects of it. <span class="flag">differ</span> marks tests in which the checkers infer different types or report different mistakes.</p>
<label class="filter"><input id="site-disagree" type="checkbox"> Only where checkers disagree <span class="flag">${disagreeing}</span></label>
<div class="scroll"><table class="matrix">
<thead><tr><th scope="col">Test</th>${heads}</tr></thead>
${bodies}
</table></div>`;
}
