import type { Checker } from "../../checker/checker.js";
import { groupBy, unique } from "../collections/collections.js";
import { type InlineSnapshot, isForSomeVersions, snapshotFenceFor } from "../judge/snapshots/inline.js";
import { sameSnapshot } from "../judge/snapshots/text.js";
import type { Verdict } from "../judge/verdict.js";
import { appliesTo, type CodeFence, type Fence, type Suite } from "../suite/suite.js";
import type { Proposal } from "./assertions.js";
import { containerPrefix, type LineEdit } from "./edits.js";
import type { FenceCheckers, FenceUsers } from "./fence-checkers.js";
import { brokenSetup, LOST_IN_SNAPSHOT, snapshotLosesType } from "./holds.js";

/** A fence's backticks or tildes, made longer than any run of them in the text. */
function marksFor(text: string, marks: string): string {
  const runs = text.match(marks[0] === "~" ? /^[ \t]*~+/gm : /^[ \t]*`+/gm) ?? [];
  return runs.reduce((longest, run) => (run.trim().length >= longest.length ? run.trim() + marks[0] : longest), marks);
}

function contentLines(text: string, prefix: string): string[] {
  return text.split("\n").map((line) => (line === "" ? prefix.trimEnd() : prefix + line));
}

export function rewriteFence(
  suite: Suite,
  fence: Fence,
  text: string | undefined,
  only: readonly string[] | undefined,
): LineEdit {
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

/** `after` is a fence or a comment. */
export function insertFence(
  suite: Suite,
  after: Pick<Fence, "line" | "endLine">,
  text: string,
  info: string,
): LineEdit {
  const prefix = containerPrefix(suite.lines[after.line - 1]?.replace(/(?:<!--|[^>\s].*-->).*/, "") ?? "");
  const marks = marksFor(text, "```");
  const fenced = `\n${marks}${info}\n${text}\n${marks}`;
  return { line: after.endLine + 1, count: 0, lines: contentLines(fenced, prefix) };
}

/** The snapshot that each checker should have, by its name. `undefined` means that the checker needs none. */
type Texts = ReadonlyMap<string, string | undefined>;

/**
 * Updates one snapshot fence. It keeps its text if a checker still needs that, and otherwise gets the text of the first
 * checker that differs. `displaced` are the checkers that then need a new fence.
 */
function updateFence(
  suite: Suite,
  fence: Fence,
  texts: Texts,
  users: readonly string[],
  unansweredUsers: readonly string[],
): { edits: LineEdit[]; displaced: string[] } {
  const stale = users.filter((name) => !sameSnapshot(texts.get(name), fence.lines.join("\n")));
  if (stale.length === 0) return { edits: [], displaced: [] };
  const staying = (fence.only ?? [...users, ...unansweredUsers]).filter((name) => !stale.includes(name));
  const text = staying.length > 0 ? fence.lines.join("\n") : texts.get(stale[0] ?? "");
  const keeping = staying.length > 0 ? staying : stale.filter((name) => texts.get(name) === text);
  return {
    edits: staying.length === 0 || fence.only ? [rewriteFence(suite, fence, text, fence.only && keeping)] : [],
    displaced: stale.filter((name) => !keeping.includes(name)),
  };
}

/** Adds one fence for each distinct text of these checkers. Only one fence of a code block may lack `only=`. */
function newFences(suite: Suite, owner: CodeFence, texts: Texts, checkers: readonly string[]): LineEdit[] {
  const hasPlain = owner.snapshots.some((fence) => !fence.only);
  const needing = checkers.filter((name) => texts.get(name) !== undefined);
  return [...groupBy(needing, (name) => texts.get(name))].map(([text = "", names], index) =>
    insertFence(
      suite,
      owner.snapshots.at(-1) ?? owner,
      text,
      hasPlain || index > 0 ? `snapshot only=${names}` : "snapshot",
    ),
  );
}

/** The edits to a code block's snapshot fences, except for those with a condition on a version. */
function unversionedEdits(suite: Suite, owner: CodeFence, texts: Texts, unanswered: readonly string[]): LineEdit[] {
  const general = { ...owner, snapshots: owner.snapshots.filter((fence) => !isForSomeVersions(fence)) };
  const checkers = [...texts.keys()];
  const hasAssertion = owner.lines.some((line) => /#\s*(?:[\w-]+-)?snapshot/.test(line));
  const updates = general.snapshots.map((fence) => {
    const uses = (name: string): boolean => snapshotFenceFor(general, name) === fence;
    return updateFence(suite, fence, texts, checkers.filter(uses), hasAssertion ? unanswered.filter(uses) : []);
  });
  const withoutFence = [
    ...checkers.filter((name) => !snapshotFenceFor(general, name)),
    ...updates.flatMap(({ displaced }) => displaced),
  ];
  return [...updates.flatMap(({ edits }) => edits), ...newFences(suite, owner, texts, withoutFence)];
}

/**
 * The edit for a fence with a condition on a version, or the reason why there is none. The author chose that condition,
 * so it is never changed.
 */
function versionedEdit(
  suite: Suite,
  fence: Fence,
  answers: readonly InlineSnapshot[],
  unanswered: readonly string[],
): LineEdit | string | undefined {
  if (answers.every(({ expected, actual }) => sameSnapshot(expected, actual))) return undefined;
  const [text, ...differing] = unique(answers.map(({ actual }) => actual));
  if (differing.length > 0)
    return "conflict: the checkers, versions or modes that share this snapshot give different output. Narrow its condition, as in `only=ty&python<3.12`";
  const absent = fence.lines.join("") === "" ? undefined : unanswered.find((name) => appliesTo(fence, name));
  if (absent !== undefined) return `this snapshot is also for ${absent}, which did not run. Add it with -c`;
  return rewriteFence(suite, fence, text, undefined);
}

type CheckerSnapshot = InlineSnapshot & { readonly checker: Checker };

function snapshotsOf(owner: CodeFence, verdicts: readonly Verdict[]): CheckerSnapshot[] {
  return verdicts.flatMap(({ inline, item }) =>
    inline
      .filter((state) => state.owner.line === owner.line)
      .map((state) => ({ ...state, checker: item.rules.checker })),
  );
}

/** Each checker's text for the fences without a version, and the checkers that have more than one text. */
function textsOf(snapshots: readonly CheckerSnapshot[]): { texts: Texts; conflicts: string[] } {
  const texts = new Map<string, string | undefined>();
  const conflicts: string[] = [];
  // The reference checker goes first, so that it gets the fence without `only=`.
  const ordered = snapshots
    .filter(({ fence }) => !fence || !isForSomeVersions(fence))
    .toSorted((a, b) => Number(b.checker.reference ?? 0) - Number(a.checker.reference ?? 0));
  for (const [name, answers] of groupBy(ordered, ({ checker }) => checker.name)) {
    const [text, ...differing] = unique(answers.map(({ actual }) => actual));
    if (differing.length === 0) texts.set(name, text);
    else conflicts.push(name);
  }
  return { texts, conflicts };
}

/** The change to the snapshots of one code block. */
function proposalFor(suite: Suite, owner: CodeFence, fenceUsers: FenceUsers, all: boolean): Proposal {
  const { answered, unanswered } = fenceUsers;
  const snapshots = snapshotsOf(owner, answered);
  const losesType =
    !all && snapshots.some(({ checker, expected, actual }) => snapshotLosesType(checker, expected, actual));
  const blockers = [
    ...fenceUsers.obstacles,
    ...answered.flatMap((verdict) => brokenSetup(verdict) ?? []),
    ...(losesType ? [{ line: owner.line, message: LOST_IN_SNAPSHOT }] : []),
  ];
  if (blockers.length > 0) return { changes: [], obstacles: blockers };

  const { texts, conflicts } = textsOf(snapshots);
  const obstacles = conflicts.map((name) => ({
    line: owner.line,
    message: `conflict: ${name}'s snapshot differs between the versions, modes or tests that use this code. To keep a separate snapshot for one, add an empty code block such as \`snapshot only=${name}&python<3.12\` or \`snapshot only=mode==NAME\`, and update again`,
  }));
  const withoutText = answered.map(({ item }) => item.rules.checker.name).filter((name) => !texts.has(name));
  const edits = unversionedEdits(suite, owner, texts, [...unanswered, ...withoutText]);
  for (const fence of owner.snapshots.filter(isForSomeVersions)) {
    const answers = snapshots.filter((state) => state.fence?.line === fence.line);
    const edit = versionedEdit(suite, fence, answers, unanswered);
    if (typeof edit === "string") obstacles.push({ line: fence.line, message: edit });
    else if (edit) edits.push(edit);
  }
  const id = `${answered[0]?.item.test.name}\0${unique(snapshots.map(({ actual }) => actual))}`;
  const changes = edits[0] ? [{ id, line: edits[0].line, edits, size: edits.length, verdicts: answered }] : [];
  return { changes, obstacles };
}

/** Proposes `snapshot` fences to write, rewrite and remove. */
export function fenceChanges(
  suite: Suite,
  verdicts: readonly Verdict[],
  fenceCheckers: FenceCheckers,
  all: boolean,
): Proposal {
  const stale = verdicts.flatMap(({ inline }) =>
    inline.filter(({ expected, actual }) => !sameSnapshot(expected, actual)),
  );
  const owners = new Map(stale.map(({ owner }) => [owner.line, owner]));
  const proposals = [...owners.values()].map((owner) => proposalFor(suite, owner, fenceCheckers.of(owner), all));
  return {
    changes: proposals.flatMap(({ changes }) => changes),
    obstacles: proposals.flatMap(({ obstacles }) => obstacles),
  };
}
