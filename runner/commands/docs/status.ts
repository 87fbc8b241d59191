import { groupBy, unique } from "../../collections/collections.js";
import type { Failure } from "../../judge/result.js";
import { isOnCode } from "../../judge/result.js";
import type { Verdict } from "../../judge/verdict.js";
import { displayPath } from "../../text/paths.js";
import { speakers } from "./annotations.js";
import { type Html, html, withCodeSpans } from "./html.js";
import { releaseId, releaseIdOf, type Site, type SiteTest } from "./model.js";
import type { Status } from "./support.js";

const SIGNS: Readonly<Record<Status, string>> = {
  agrees: "✓",
  differs: "≠",
  "falls short": "✗",
  "does not apply": "–",
};

export function classOf(status: Status): string {
  return status.replaceAll(" ", "-");
}

export function drawMark(status: Status): Html {
  return html`<span class="mark ${classOf(status)}" role="img" aria-label="${status}" title="${status}">${SIGNS[status]}</span>`;
}

function placed({ file, line, message }: Failure, { item }: Verdict): string {
  return file === undefined ? message : `${displayPath(file, item.suite.config.folder)}:${line}: ${message}`;
}

/** The row under a test's heading, and whatever went wrong that belongs to no line of code. */
export function drawStatuses({ verdicts, cells }: SiteTest, { columns }: Site): Html {
  const chips = columns.map(({ name, releases }, at) => {
    const { status = "does not apply", releases: when } = cells[at] ?? {};
    const words = [status !== "agrees" && status, when].filter(Boolean).join(", ");
    return (
      verdicts.some(({ result }) => result.checker === name) &&
      html`<li data-for="all ${releases.map((release) => releaseId(name, release)).join(" ")}">${drawMark(status)} ${name}${words !== "" && html` <span class="${classOf(status)}">${words}</span>`}</li>`
    );
  });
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
    const ids = unique(own.map(({ verdict }) => releaseIdOf(verdict)));
    return html`<p class="aside" data-for="all ${ids.join(" ")}"><b>${speakers(own, verdicts)}</b>: ${withCodeSpans(text)}</p>`;
  });
  return html`<ul class="statuses" aria-label="Results">${chips}</ul>${notes}`;
}
