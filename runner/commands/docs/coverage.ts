// The site's coverage pages: a table of modules, and each module's source with its annotations marked.

import type { ThemedToken } from "shiki/core";
import { groupBy } from "../../collections/collections.js";
import {
  type AnnotationResult,
  type Coverage,
  type CoverageSummary,
  describeAnnotation,
  type ModuleCoverage,
  percentOf,
  totalLine,
} from "../../coverage/report.js";
import { indentOf } from "../../text/lines.js";
import { drawToken, type Tokenizer } from "./code.js";
import { type Html, html, withCodeSpans } from "./html.js";
import { layout } from "./layout.js";
import { COVERAGE_HREF, type Site, urlOf } from "./model.js";

type Marked = ModuleCoverage["annotations"][number];

const DEFINITION = html`An annotation is covered if some test fails when it is replaced by <code>Any</code>.`;
/** The width of the line numbers, in characters. */
const GUTTER = 5;

function hrefOf({ name }: ModuleCoverage): string {
  return `coverage/${name}.html`;
}

function drawCounts(summary: CoverageSummary): Html {
  const { covered, total } = summary;
  return html`<td>${total}</td><td>${total - covered}</td><td><meter value="${covered}" max="${total}" aria-hidden="true"></meter>${percentOf(summary)}</td>`;
}

function overview({ summary, modules, notices }: Coverage): Html {
  const rows = modules.map(
    (module) =>
      html`<tr><th scope="row"><a href="${urlOf(hrefOf(module))}">${module.name}</a> <small>${module.file}</small></th>${drawCounts(module)}</tr>\n`,
  );
  return html`<h1>Coverage</h1>
<p class="lead">${totalLine(summary)}. ${DEFINITION}</p>
<div class="scroll"><table class="matrix">
<thead><tr><th scope="col">Module</th><th scope="col">Annotations</th><th scope="col">Not covered</th><th scope="col">Coverage</th></tr></thead>
<tbody>${rows}<tr class="total"><th scope="row">Total</th>${drawCounts(summary)}</tr></tbody>
</table></div>
${notices.map((notice) => html`<p class="aside">${withCodeSpans(notice)}</p>`)}`;
}

/** The part of a line's tokens that lies between two offsets in the module. */
function drawRange(tokens: readonly ThemedToken[], from: number, to: number): Html[] {
  return tokens.map((token) => {
    const [start, end] = [from, to].map((offset) => Math.max(0, offset - token.offset));
    return drawToken({ ...token, content: token.content.slice(start, end) });
  });
}

function drawMarked(tokens: readonly ThemedToken[], marks: readonly Marked[]): Html {
  const pieces = marks.map(({ start, end, result }, index) => {
    const title = `${describeAnnotation(result)}: ${result.covered ? "covered" : "not covered"}`;
    const before = drawRange(tokens, marks[index - 1]?.end ?? 0, start);
    return html`${before}<mark class="${result.covered ? "covered" : "uncovered"}" title="${title}">${drawRange(tokens, start, end)}</mark>`;
  });
  return html`${pieces}${drawRange(tokens, marks.at(-1)?.end ?? 0, Number.POSITIVE_INFINITY)}`;
}

function drawAdvice(results: readonly AnnotationResult[], indent: number): Html | false {
  const remarks = results.map(
    ({ part, problem, suggestion = "" }) =>
      html`<span class="remark warning"><span><b>${part}</b> ${withCodeSpans(problem ?? suggestion)}</span></span>`,
  );
  return remarks.length > 0 && html`<span class="remarks" style="--indent:${indent + GUTTER}ch">${remarks}</span>`;
}

function drawSource({ text, annotations }: ModuleCoverage, tokenize: Tokenizer): Html {
  const code = text.replace(/\n$/, "");
  const texts = code.split("\n");
  const uncovered = annotations.map(({ result }) => result).filter(({ covered }) => !covered);
  const advice = groupBy(uncovered, ({ line }) => line);
  const lines = tokenize(code, "py").map((tokens, index) => {
    const [number, own = "", from = 0] = [index + 1, texts[index], tokens[0]?.offset];
    const marks = annotations.filter(({ start, end }) => own !== "" && start < from + own.length && end > from);
    const link = html`<a class="number" href="#L${number}" tabindex="-1">${number}</a>`;
    return html`<span class="line" id="L${number}">${link}<span class="text">${drawMarked(tokens, marks)}\n</span></span>${drawAdvice(advice.get(number) ?? [], indentOf(own))}`;
  });
  return html`<pre tabindex="0"><code>${lines}</code></pre>`;
}

function modulePage(module: ModuleCoverage, tokenize: Tokenizer): Html {
  return html`<h1><code>${module.name}</code></h1>
<p class="lead">${totalLine(module)}. ${DEFINITION} Public annotations are marked as <mark class="covered">covered</mark> or <mark class="uncovered">not covered</mark>, with the test to add below them.</p>
<figure><figcaption>${module.file}</figcaption>${drawSource(module, tokenize)}</figure>`;
}

/** Each page with its path from the site's root. A site without coverage has none. */
export function coveragePages(site: Site, tokenize: Tokenizer): [string, string][] {
  const page = (href: string, title: string, content: Html): [string, string] => [
    href,
    layout(site, { href, title, kind: "coverage" }, content),
  ];
  if (!site.coverage) return [];
  return [
    page(COVERAGE_HREF, "Coverage", overview(site.coverage)),
    ...site.coverage.modules.map((module) => page(hrefOf(module), module.name, modulePage(module, tokenize))),
  ];
}
