import type { Diagnostic } from "../../../checker/checker.js";
import { groupBy, remember, unique } from "../../collections/collections.js";
import type { JudgedLine } from "../../judge/matching/lines.js";
import { isOnCode } from "../../judge/result.js";
import { sameType } from "../../judge/types/compare.js";
import type { Verdict } from "../../judge/verdict.js";
import { differingAxes } from "../../plan/axes.js";
import { markdownLine } from "../../suite/files.js";
import { type Html, html, withCodeSpans } from "./html.js";
import { type Page, releaseIdOf } from "./model.js";

/** One diagnostic or failure on a line, from one checker. */
interface Remark {
  readonly kind: "type" | "error" | "warning" | "failure";
  readonly code?: string;
  readonly text: string;
  readonly verdict: Verdict;
}

export interface LineNotes {
  /** The assertions on the Markdown line, as distances from its end. The site shows the diagnostics instead. */
  readonly hidden: { readonly fromEnd: number; readonly length: number }[];
  readonly remarks: Remark[];
  /** The verdicts that have this line. */
  readonly verdicts: Set<Verdict>;
}

function remarkOf({ revealed, severity, code, message }: Diagnostic, verdict: Verdict): Remark {
  if (revealed !== undefined) return { kind: "type", text: revealed, verdict };
  return { kind: severity === "error" ? "error" : "warning", code, text: message.split("\n")[0] ?? "", verdict };
}

type NotesAt = (line: number) => LineNotes;

function noteDiagnostics({ file, line, diagnostics }: JudgedLine, verdict: Verdict, at: NotesAt): void {
  const shown = diagnostics.filter((found) => found.severity !== "note" && !found.unimportedReveal);
  const own = at(markdownLine(file, line));
  own.remarks.push(...shown.map((found) => remarkOf(found, verdict)));
  own.verdicts.add(verdict);
}

function hideAssertions({ file, written }: JudgedLine, at: NotesAt): void {
  if (file.cellStarts) return;
  for (const { line, start, end } of written) {
    const fromEnd = (file.lines[line - 1]?.length ?? 0) - start;
    at(markdownLine(file, line)).hidden.push({ fromEnd, length: end - start });
  }
}

function noteFailures(verdict: Verdict, at: NotesAt): void {
  for (const { kind, line, message } of verdict.result.failures.filter(isOnCode)) {
    const text = kind === "unexpected" ? "the suite does not expect this" : message;
    at(line).remarks.push({ kind: "failure", text, verdict });
  }
}

/** What to show on each line of a page's Markdown. */
export function notesByLine({ tests }: Page): Map<number, LineNotes> {
  const notes = new Map<number, LineNotes>();
  const at: NotesAt = (line) => remember(notes, line, () => ({ hidden: [], remarks: [], verdicts: new Set() }));
  for (const verdict of tests.flatMap((test) => test.verdicts)) {
    for (const judged of verdict.lines) {
      noteDiagnostics(judged, verdict, at);
      hideAssertions(judged, at);
    }
    noteFailures(verdict, at);
  }
  return notes;
}

/** Who made these remarks. A release, a version, a platform or a mode is named only if the checker's remarks depend on it. */
export function speakers(remarks: readonly { readonly verdict: Verdict }[], verdicts: Iterable<Verdict>): string {
  const results = [...verdicts].map(({ result }) => result);
  return [...groupBy(remarks, ({ verdict }) => verdict.result.checker)]
    .map(([name, own]) => {
      const all = results.filter(({ checker }) => checker === name);
      const hasReleases = unique(all.map(({ checkerVersion }) => checkerVersion)).length > 1;
      const labelOf = (result: Verdict["result"]): string =>
        [...(hasReleases ? [result.checkerVersion] : []), ...differingAxes(result, all).map(({ value }) => value)].join(
          " ",
        );
      const labels = unique(own.map(({ verdict }) => labelOf(verdict.result)));
      return labels.length < unique(all.map(labelOf)).length ? `${name} (${labels.join(", ")})` : name;
    })
    .join(", ");
}

function drawRemark(remarks: readonly Remark[], shownFor: readonly string[], who: string): Html {
  const { kind, code, text } = remarks[0] as Remark;
  const body =
    kind === "type"
      ? html`<code>${text}</code>`
      : html`${code !== undefined && html`<b>${code}</b> `}${withCodeSpans(text)}`;
  return html`<span class="remark ${kind}" data-for="${shownFor.join(" ")}">${who !== "" && html`<span class="who">${who}</span> `}<span>${body}</span></span>`;
}

/** Draws each checker's own text. The view of all checkers shows equal types once, and only the first checker's words for an error. */
export function drawRemarks({ remarks, verdicts }: LineNotes): { beside: Html[]; below: Html[] } {
  const exact = [...groupBy(remarks, ({ kind, code, text }) => `${kind}\0${code}\0${text}`).values()];
  const idsOf = (own: readonly Remark[]): string[] => unique(own.map(({ verdict }) => releaseIdOf(verdict)));
  const types = exact.filter(([first]) => first?.kind === "type");
  const folded: Remark[][] = [];
  for (const own of types) {
    const same = folded.find(([first]) => sameType(first?.text ?? "", own[0]?.text ?? ""));
    if (same) same.push(...own);
    else folded.push([...own]);
  }
  const isUnanimous = (own: readonly Remark[]): boolean =>
    new Set(own.map(({ verdict }) => verdict)).size === verdicts.size;
  const versionsOf = (own: readonly Remark[]): string => /\((.*?)\)/.exec(speakers(own, verdicts))?.[1] ?? "";
  const others = exact.filter(([first]) => first?.kind !== "type");
  const errors = remarks.filter(({ kind }) => kind === "error" || kind === "warning");
  const speaker = errors[0] && releaseIdOf(errors[0].verdict);
  const [first, rest] = [true, false].map((isFirst) =>
    errors.filter(({ verdict }) => (releaseIdOf(verdict) === speaker) === isFirst),
  );
  const several = unique([...verdicts].map(releaseIdOf)).length > 1;
  const whoFor = (own: readonly Remark[]): string => {
    if (own[0]?.kind === "failure" || !rest?.length) return speakers(own, verdicts);
    return `${speakers(
      own.filter((one) => first?.includes(one)),
      verdicts,
    )}${isUnanimous(errors) ? " and all others" : `, ${speakers(rest, verdicts)}`}`;
  };
  const isInAll = (own: readonly Remark[]): boolean =>
    own.some((one) => one.kind === "failure" || first?.includes(one));
  return {
    beside: [
      ...types.map((own) => drawRemark(own, idsOf(own), versionsOf(own))),
      ...folded.map((own) => drawRemark(own, ["all"], isUnanimous(own) ? "" : speakers(own, verdicts))),
    ],
    below: several
      ? others.flatMap((own) => [
          drawRemark(own, idsOf(own), versionsOf(own)),
          ...(isInAll(own) ? [drawRemark(own, ["all"], whoFor(own))] : []),
        ])
      : others.map((own) => drawRemark(own, ["all", ...idsOf(own)], versionsOf(own))),
  };
}
