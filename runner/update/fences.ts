import { groupBy, unique } from "../collections/collections.js";
import { type InlineSnapshot, isForSomeVersions, snapshotFenceFor } from "../judge/snapshots/inline.js";
import { sameSnapshot } from "../judge/snapshots/text.js";
import type { Verdict } from "../judge/verdict.js";
import { appliesTo, type CodeFence, type Fence, type Suite } from "../suite/suite.js";
import type { Proposal } from "./assertions.js";
import { containerPrefix, type LineEdit } from "./edits.js";
import type { FenceCheckers } from "./fence-checkers.js";
import { brokenSetup, LOST_IN_SNAPSHOT, snapshotLosesType } from "./holds.js";

/** A fence's marks, made longer than any run of them in the text. */
function marksFor(text: string, marks: string): string {
  const runs = text.match(marks[0] === "~" ? /^\s*~+/gm : /^\s*`+/gm) ?? [];
  return runs.reduce((longest, run) => (run.trim().length >= longest.length ? run.trim() + marks[0] : longest), marks);
}

function contentLines(text: string, prefix: string): string[] {
  return text.split("\n").map((line) => (line === "" ? prefix.trimEnd() : prefix + line));
}

function rewrite(suite: Suite, fence: Fence, text: string | undefined, only: readonly string[] | undefined): LineEdit {
  const [opening = "", closing = ""] = [suite.lines[fence.line - 1], suite.lines[fence.endLine - 1]];
  const count = fence.endLine - fence.line + 1;
  if (text === undefined) {
    const blankBefore = /^[\s>]*$/.test(suite.lines[fence.line - 2] ?? "x") ? 1 : 0;
    return { line: fence.line - blankBefore, count: count + blankBefore, lines: [] };
  }
  const old = /`{3,}|~{3,}/.exec(opening)?.[0] ?? "```";
  const marks = marksFor(text, old);
  const renamed = only && only.join() !== fence.only?.join() ? opening.replace(/only=\S+/, `only=${only}`) : opening;
  const ends =
    marks === old ? [renamed, closing] : [renamed, closing].map((line) => line.replace(/`{3,}|~{3,}/, marks));
  return {
    line: fence.line,
    count,
    lines: [ends[0] ?? "", ...contentLines(text, containerPrefix(opening)), ends[1] ?? ""],
  };
}

function insert(suite: Suite, after: Fence, text: string, only: readonly string[] | undefined): LineEdit {
  const prefix = containerPrefix(suite.lines[after.line - 1] ?? "");
  const marks = marksFor(text, "```");
  const fenced = `\n${marks}snapshot${only ? ` only=${only}` : ""}\n${text}\n${marks}`;
  return { line: after.endLine + 1, count: 0, lines: contentLines(fenced, prefix) };
}

/** The edits that give each checker its text. A text of `undefined` means that the checker needs no snapshot. */
function ownerEdits(
  suite: Suite,
  owner: CodeFence,
  texts: Map<string, string | undefined>,
  silent: readonly string[],
): LineEdit[] {
  const edits: LineEdit[] = [];
  const general = { ...owner, snapshots: owner.snapshots.filter((fence) => !isForSomeVersions(fence)) };
  const homeless = new Map([...texts].filter(([name, text]) => text !== undefined && !snapshotFenceFor(general, name)));
  const hasAssertion = owner.lines.some((line) => /#\s*(?:[\w-]+-)?snapshot/.test(line));
  for (const fence of general.snapshots) {
    const uses = (name: string): boolean => snapshotFenceFor(general, name) === fence;
    const users = [...texts.keys()].filter(uses);
    const stale = users.filter((name) => !sameSnapshot(texts.get(name), fence.lines.join("\n")));
    if (stale.length === 0) continue;
    const others = fence.only ?? [...users, ...(hasAssertion ? silent.filter(uses) : [])];
    const staying = others.filter((name) => !stale.includes(name));
    const text = staying.length > 0 ? fence.lines.join("\n") : texts.get(stale[0] ?? "");
    const keeping = staying.length > 0 ? staying : stale.filter((name) => texts.get(name) === text);
    if (staying.length === 0 || fence.only) edits.push(rewrite(suite, fence, text, fence.only && keeping));
    for (const name of stale)
      if (!keeping.includes(name) && texts.get(name) !== undefined) homeless.set(name, texts.get(name));
  }
  let hasPlain = owner.snapshots.some((fence) => !fence.only);
  for (const [text = "", entries] of groupBy(homeless, ([, own]) => own)) {
    edits.push(
      insert(suite, owner.snapshots.at(-1) ?? owner, text, hasPlain ? entries.map(([name]) => name) : undefined),
    );
    hasPlain = true;
  }
  return edits;
}

/** The edit for a fence with a condition on a version, or why there is none. Its author has said whom it is for. */
function versionedEdit(
  suite: Suite,
  fence: Fence,
  answers: readonly InlineSnapshot[],
  silent: readonly string[],
): LineEdit | string | undefined {
  if (answers.every(({ expected, actual }) => sameSnapshot(expected, actual))) return undefined;
  const [text, ...differing] = unique(answers.map(({ actual }) => actual));
  if (differing.length > 0)
    return "conflict: the checkers or versions that share this snapshot give different output. Narrow its condition, as in `only=ty&python<3.12`";
  const absent = fence.lines.join("") === "" ? undefined : silent.find((name) => appliesTo(fence, name));
  if (absent !== undefined) return `this snapshot is also for ${absent}, which did not run. Add it with -c`;
  return rewrite(suite, fence, text, undefined);
}

/** Proposes `snapshot` fences to write, rewrite and remove. */
export function fenceChanges(
  suite: Suite,
  verdicts: readonly Verdict[],
  fenceCheckers: FenceCheckers,
  all: boolean,
): Proposal {
  const changes: Proposal["changes"][number][] = [];
  const obstacles: Proposal["obstacles"][number][] = [];
  const isStale = ({ expected, actual }: InlineSnapshot): boolean => !sameSnapshot(expected, actual);
  const stale = verdicts.flatMap(({ inline }) => inline.filter(isStale));
  for (const owner of new Map(stale.map(({ owner: fence }) => [fence.line, fence])).values()) {
    const { heard, silent, obstacles: unasked } = fenceCheckers.of(owner);
    const own = heard.flatMap(({ inline, item }) =>
      inline
        .filter((state) => state.owner.line === owner.line)
        .map((state) => ({ ...state, checker: item.rules.checker })),
    );
    const lost = !all && own.some(({ expected, actual }) => snapshotLosesType(expected, actual));
    const held = [
      ...unasked,
      ...heard.flatMap((verdict) => brokenSetup(verdict) ?? []),
      ...(lost ? [{ line: owner.line, message: LOST_IN_SNAPSHOT }] : []),
    ];
    obstacles.push(...held);
    if (held.length > 0) continue;
    const texts = new Map<string, string | undefined>();
    const undecided = [...silent];
    // The format's own checker goes first, and so gets the plain fence.
    const ordered = own
      .filter(({ fence }) => !fence || !isForSomeVersions(fence))
      .toSorted((a, b) => Number(b.checker.reference ?? 0) - Number(a.checker.reference ?? 0));
    for (const [name, answers] of groupBy(ordered, (state) => state.checker.name)) {
      const [text, ...differing] = unique(answers.map(({ actual }) => actual));
      if (differing.length === 0) texts.set(name, text);
      else
        obstacles.push({
          line: owner.line,
          message: `conflict: ${name}'s snapshot differs between the versions or tests that use this code. To keep a separate snapshot for a version, add an empty code block such as \`snapshot only=${name}&python<3.12\`, and update again`,
        });
    }
    undecided.push(...heard.map(({ item }) => item.rules.checker.name).filter((name) => !texts.has(name)));
    const edits = ownerEdits(suite, owner, texts, undecided);
    for (const fence of owner.snapshots.filter(isForSomeVersions)) {
      const edit = versionedEdit(
        suite,
        fence,
        own.filter((state) => state.fence?.line === fence.line),
        silent,
      );
      if (typeof edit === "string") obstacles.push({ line: fence.line, message: edit });
      else if (edit) edits.push(edit);
    }
    const id = `${heard[0]?.item.test.name}\0${unique(own.map(({ actual }) => actual))}`;
    if (edits[0]) changes.push({ id, line: edits[0].line, edits, size: edits.length, verdicts: heard });
  }
  return { changes, obstacles };
}
