import { groupBy, unique } from "../../collections/collections.js";
import type { Failure } from "../../judge/result.js";
import { failedAsExpected, isOnCode } from "../../judge/result.js";
import type { Verdict } from "../../judge/verdict.js";
import { displayPath } from "../../text/paths.js";
import { speakers } from "./annotations.js";
import { type Html, html, withCodeSpans } from "./html.js";
import { columnId, type SiteTest } from "./model.js";

const MARKS = { passed: "✓", failed: "✗", skipped: "–", "expected to fail": "!" } as const;

export type Status = keyof typeof MARKS;

/** One status for a checker's verdicts on all Python versions and in all modes. */
export function statusOf(verdicts: readonly Verdict[]): Status {
  const results = verdicts.map(({ result }) => result);
  if (results.some(({ status }) => status === "failed")) return "failed";
  if (results.every(({ status }) => status === "skipped")) return "skipped";
  return results.some(failedAsExpected) ? "expected to fail" : "passed";
}

export function drawMark(status: Status): Html {
  return html`<span class="mark ${status.split(" ")[0]}" role="img" aria-label="${status}" title="${status}">${MARKS[status]}</span>`;
}

function placed({ file, line, message }: Failure, { item }: Verdict): string {
  return file === undefined ? message : `${displayPath(file, item.suite.config.folder)}:${line}: ${message}`;
}

/** The row under a test's heading, and whatever went wrong that belongs to no line of code. */
export function drawStatuses({ verdicts, disagrees }: SiteTest): Html {
  const columns = [...groupBy(verdicts, columnId)];
  const chips = columns.map(
    ([id, own]) => html`<li data-for="all ${id}">${drawMark(statusOf(own))} ${own[0]?.result.checker}</li>`,
  );
  const asides = verdicts.flatMap((verdict) => {
    const { reason, failures, known = [] } = verdict.result;
    const general = failures.filter((failure) => !isOnCode(failure));
    const held = known.map(({ line, message }) => `known failure on line ${line}: ${message}`);
    return [
      ...(reason === undefined ? [] : [reason]),
      ...held,
      ...general.map((failure) => placed(failure, verdict)),
    ].map((text) => ({
      text,
      verdict,
    }));
  });
  const notes = [...groupBy(asides, ({ text }) => text)].map(([text, own]) => {
    const ids = unique(own.map(({ verdict }) => columnId(verdict)));
    return html`<p class="aside" data-for="all ${ids.join(" ")}"><b>${speakers(own, verdicts)}</b>: ${withCodeSpans(text)}</p>`;
  });
  return html`<ul class="statuses" aria-label="Results">${chips}${disagrees && html`<li class="flag" data-for="all">checkers differ</li>`}</ul>${notes}`;
}
