import type { Diagnostic } from "../../checker/checker.js";
import { type Group, groupOf, splitCodes } from "../suite/assertions/assertion.js";
import { type CheckerAnswers, fits } from "./answers.js";
import { groupOfDiagnostic, mend, type Wanted, widen } from "./mend.js";
import { awaitsDetails, detailsToKeep, statesMore, withAllDetails } from "./spelling.js";

export interface Agreement {
  readonly wanted: readonly Wanted[];
  /** Checkers whose results differ between versions, stages or tests, so that no assertion fits them all. */
  readonly conflicts: readonly string[];
}

export interface Question {
  readonly group: Group;
  /** The line's current assertions, of all groups. */
  readonly current: readonly Wanted[];
  readonly results: readonly CheckerAnswers[];
  /** Checkers that the line also applies to, but whose results are not known. */
  readonly unanswered: readonly string[];
  /** True for `--update-all`, which may also add and remove assertions. */
  readonly all: boolean;
}

/** The diagnostics that assertions of this group are responsible for. */
function diagnosticsOfGroup(
  { group, current }: Question,
  { item: { rules } }: CheckerAnswers,
  answer: readonly Diagnostic[],
): Diagnostic[] {
  const { name } = rules.checker;
  const own = current.some((wanted) => wanted.checker === name && wanted.kind === "revealed");
  let absorbed = current.filter(
    ({ kind, checker, none }) => kind === "revealed" && !none && checker === (own ? name : undefined),
  ).length;
  const claimed = (found: Diagnostic): boolean =>
    current.some((wanted) => groupOf(wanted) === "error" && splitCodes(wanted.code).includes(found.code ?? "")) ||
    (rules.impliedCode !== undefined && rules.impliedCode === found.code);
  return answer.filter((found) => {
    if (found.unimportedReveal) return group === "error" && (claimed(found) || absorbed-- <= 0);
    return group === (found.revealed !== undefined && claimed(found) ? "error" : groupOfDiagnostic(found));
  });
}

function nameOf({ item }: CheckerAnswers): string {
  return item.rules.checker.name;
}

/** The group's current assertions that have this checker's prefix. Without a checker, those that have no prefix. */
function currentFor({ current, group }: Question, checker: string | undefined): Wanted[] {
  return current.filter((wanted) => groupOf(wanted) === group && wanted.checker === checker);
}

/** The list rewritten for one checker, or nothing if no rewrite fits all of that checker's answers. */
function rewrittenFor(
  list: readonly Wanted[],
  result: CheckerAnswers,
  all: boolean,
  checker?: string,
): Wanted[] | undefined {
  return result.answers
    .map((answer) => mend(list, answer, { rules: result.item.rules, checker, all }))
    .find((candidate) => fits(candidate, result) || (!all && result.answers.length === 1));
}

/** The list with this checker's error codes added, if that makes it fit the checker. */
function widenedFor(list: readonly Wanted[], result: CheckerAnswers): readonly Wanted[] {
  const wider = result.answers.reduce((sofar, answer) => widen(sofar, answer, result.item.rules), list);
  return fits(wider, result) ? wider : list;
}

/** A checker that needs its exact spelling goes first, and then the reference checker. */
function priorityOf({ item: { rules } }: CheckerAnswers): number {
  return (rules.exactTypes || rules.exact ? 2 : 0) + (rules.checker.reference ? 1 : 0);
}

/** Of the written list and its rewrites for each checker, the one that fits the most checkers. */
function bestSharedList(
  written: readonly Wanted[],
  results: readonly CheckerAnswers[],
  all: boolean,
): readonly Wanted[] {
  const ordered = results.toSorted((a, b) => priorityOf(b) - priorityOf(a));
  const score = (list: readonly Wanted[]): number => results.filter((result) => fits(list, result)).length;
  // A code that no checker reports any more should be replaced, so only a list that fits some checker gets more codes.
  const candidates = [written, ...ordered.map((result) => rewrittenFor(written, result, all))]
    .filter((list) => list !== undefined)
    .map((list) => (score(list) > 0 ? ordered.reduce(widenedFor, list) : list));
  let best = written;
  for (const candidate of candidates) {
    if (score(candidate) > score(best) || (best === written && score(best) === 0)) best = candidate;
  }
  return best;
}

/** The assertions without a prefix. They apply to each checker that has none with its own prefix. */
function sharedAssertions(question: Question): readonly Wanted[] {
  const written = currentFor(question, undefined);
  const usesShared = (checker: string): boolean => currentFor(question, checker).length === 0;
  const results = question.results.filter((result) => usesShared(nameOf(result)));
  const markChecker = written.find(({ mark }) => mark?.checker)?.mark?.checker;
  if (markChecker !== undefined) {
    // A mark follows the checker whose message it quotes, so that the tool it was written for still passes.
    const result = results.find((one) => nameOf(one) === markChecker);
    return (result && rewrittenFor(written, result, question.all)) ?? written;
  }
  const isPlaceholder = written.length > 0 && written.every(({ text, kind }) => kind === "revealed" && text === "");
  const absent = question.unanswered.filter(usesShared);
  if (absent.length > 0 && !isPlaceholder) return written;
  if (results.every((result) => fits(written, result))) return written;
  // A checker whose own assertions are out of date may come to use the shared ones.
  const mayShare = question.results.filter(
    (result) => results.includes(result) || !fits(currentFor(question, nameOf(result)), result),
  );
  const best = bestSharedList(written, results, question.all);
  return awaitsDetails(best, results, absent) ? written : withAllDetails(best, mayShare);
}

/** The assertions from which a checker's prefixed ones are rewritten: its own, or else copies of the shared ones. */
function startingList(group: Group, own: readonly Wanted[], shared: readonly Wanted[]): readonly Wanted[] {
  if (own.some(({ none }) => !none)) return own;
  const copies = shared
    .filter(({ optional }) => !optional)
    .map((wanted) => ({ ...wanted, origin: undefined, mark: undefined }));
  return own.length === 0 && group === "error" ? copies.filter(({ kind }) => kind === "snapshot") : copies;
}

/** Whether a checker's own assertions can give way to shared ones that fit, without testing less. */
function canGiveWay(own: readonly Wanted[], result: CheckerAnswers, shared: readonly Wanted[]): boolean {
  const saysMore = ({ kind, code, text, pattern, column }: Wanted): boolean =>
    kind === "revealed"
      ? pattern !== undefined || statesMore(result, shared)
      : (text ?? pattern ?? column) !== undefined ||
        (code !== undefined && shared.some((other) => other.kind === "error" && other.code === undefined));
  return own.every((wanted) => wanted.none || !saysMore(wanted));
}

/**
 * Adds assertions for the checkers that fit the shared ones, but state details which those had to leave out. One checker
 * is enough for each detail.
 */
function keepingDetails(
  { results, all }: Question,
  shared: readonly Wanted[],
  prefixed: readonly Agreement[],
): Wanted[] {
  const kept = new Set<string>();
  return results.flatMap((result, index) => {
    if (prefixed[index]?.wanted.length !== 0 || !fits(shared, result)) return [];
    const details = detailsToKeep(result, shared).filter((detail) => !kept.has(detail));
    const list = details.length > 0 && rewrittenFor(startingList("revealed", [], shared), result, all, nameOf(result));
    if (!list || !fits(list, result)) return [];
    for (const detail of details) kept.add(detail);
    return list;
  });
}

/** The assertions that one checker needs with its own prefix, given the shared ones. */
function prefixedAssertions(question: Question, result: CheckerAnswers, shared: readonly Wanted[]): Agreement {
  const { group, all } = question;
  const checker = nameOf(result);
  const own = currentFor(question, checker);
  const unchanged = { wanted: own, conflicts: [] };
  if (fits(own.length > 0 ? own : shared, result)) return unchanged;
  if (own.length > 0 && fits(shared, result) && canGiveWay(own, result, shared)) return { wanted: [], conflicts: [] };
  const list = rewrittenFor(startingList(group, own, shared), result, all, checker);
  if (!list) {
    const isConflict = all || (group === "revealed" && result.answers.every((answer) => answer.length > 0));
    return isConflict ? { wanted: own, conflicts: [checker] } : unchanged;
  }
  if (own.length === 0 && !fits(list, result)) return unchanged;
  const none = { kind: group, checker, none: true, origin: own[0]?.origin };
  return { wanted: list.length > 0 ? list : [none], conflicts: [] };
}

/**
 * Finds the assertions of one group that fit every checker: one shared list for as many as possible, and a prefixed
 * list for each of the others. Shared assertions stay as they are while a checker without results relies on them.
 */
export function agree(whole: Question): Agreement {
  const results = whole.results.map((result) => ({
    ...result,
    answers: result.answers.map((answer) => diagnosticsOfGroup(whole, result, answer)),
  }));
  const question = { ...whole, results };
  const shared = sharedAssertions(question);
  const prefixed = results.map((result) => prefixedAssertions(question, result, shared));
  const names = new Set(results.map(nameOf));
  const untouched = whole.current.filter(
    (wanted) => groupOf(wanted) !== whole.group || (wanted.checker !== undefined && !names.has(wanted.checker)),
  );
  return {
    wanted: [
      ...untouched,
      ...shared,
      ...prefixed.flatMap(({ wanted }) => wanted),
      ...keepingDetails(question, shared, prefixed),
    ],
    conflicts: prefixed.flatMap(({ conflicts }) => conflicts),
  };
}
