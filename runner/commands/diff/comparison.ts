import path from "node:path";
import type { Diagnostic } from "../../../checker/checker.js";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { compareText, groupBy, remember } from "../../collections/collections.js";
import type { Difference } from "../../compare/differences.js";
import type { Case } from "../../plan/case.js";
import { startLine } from "../../suite/file-assertions.js";
import { markdownLine } from "../../suite/files.js";
import { displayPath } from "../../text/paths.js";

interface Reported {
  readonly rule: string;
  readonly severity: string;
  readonly message: string;
}

export interface Entry {
  readonly kind: "added" | "removed" | "changed";
  readonly file: string;
  readonly line: number;
  readonly test: string;
  readonly mode?: string;
  /** Set if several checkers are each compared with themselves. */
  readonly checker?: string;
  readonly source: string;
  readonly before?: Reported;
  readonly after?: Reported;
}

export type Counts = Record<Entry["kind"], number>;

/** What `mdtest diff` found. This is also its JSON. */
export interface Comparison {
  readonly before: string;
  readonly after: string;
  readonly compared: number;
  /** Tests that only one side can run, or that have different code on each side. */
  readonly notCompared: number;
  readonly summary: Counts;
  /** Diagnostics that stayed in place and went from one rule to another. */
  readonly renamed: readonly { readonly from: string; readonly to: string; readonly count: number }[];
  /** The counts of all other differences, by rule. */
  readonly rules: readonly ({ readonly rule: string } & Counts)[];
  readonly differences: readonly Entry[];
}

function reported(diagnostic: Diagnostic | undefined): Reported | undefined {
  if (!diagnostic) return undefined;
  const { code = "(no code)", revealed, severity, message } = diagnostic;
  return { rule: revealed === undefined ? code : "revealed-type", severity, message: revealed ?? message };
}

export function toEntry({ suite, test, target, sources }: Case, { stage, before, after }: Difference): Entry {
  const diagnostic = (before ?? after) as Diagnostic;
  const file = sources[stage]?.find((candidate) => candidate.path === diagnostic.path);
  const line = file && startLine(diagnostic, file);
  const isProject = suite.lines.length === 0;
  return {
    kind: !before ? "added" : !after ? "removed" : "changed",
    file: displayPath(isProject ? path.join(suite.path, diagnostic.path.slice(SOURCE_ROOT.length)) : suite.path),
    line: file && line ? markdownLine(file, line) : Math.max(1, test.line),
    test: test.name,
    mode: target.mode,
    source: (line && file.lines[line - 1]?.trim().slice(0, 200)) || "",
    before: reported(before),
    after: reported(after),
  };
}

function count(entries: readonly Entry[]): Counts {
  const counts = { added: 0, removed: 0, changed: 0 };
  for (const { kind } of entries) counts[kind]++;
  return counts;
}

export function tally(entries: readonly Entry[]): Pick<Comparison, "summary" | "renamed" | "rules" | "differences"> {
  const renames = new Map<string, { from: string; to: string; count: number }>();
  const others: Entry[] = [];
  for (const entry of entries) {
    const [from, to] = [entry.before?.rule, entry.after?.rule];
    if (from && to && from !== to) remember(renames, `${from} ${to}`, () => ({ from, to, count: 0 })).count++;
    else others.push(entry);
  }
  const rules = [...groupBy(others, ({ before, after }) => (before ?? after)?.rule ?? "")]
    .sort(([a, first], [b, second]) => second.length - first.length || compareText(a, b))
    .map(([rule, own]) => ({ rule, ...count(own) }));
  return {
    summary: count(entries),
    renamed: [...renames.values()].sort((a, b) => b.count - a.count || compareText(a.from + a.to, b.from + b.to)),
    rules,
    differences: entries.toSorted((a, b) => compareText(a.file, b.file) || a.line - b.line),
  };
}
