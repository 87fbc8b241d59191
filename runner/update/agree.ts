import type { Diagnostic } from "../../checker/checker.js";
import { isClean, matchLine } from "../judge/matching/match.js";
import type { Rules } from "../plan/case.js";
import { type Group, groupOf, splitCodes } from "../suite/assertions/assertion.js";
import { groupOfDiagnostic, mend, type Wanted, widen } from "./mend.js";

/** What one checker said of a line: once for each Python version, stage or test that has the line. */
export interface Voice {
  readonly rules: Rules;
  readonly answers: readonly (readonly Diagnostic[])[];
}

export interface Agreement {
  readonly wanted: readonly Wanted[];
  /** Checkers whose own answers disagree, so that no assertion fits them all. */
  readonly conflicts: readonly string[];
}

export interface Question {
  readonly group: Group;
  /** The line's assertions of all groups, as they stand. */
  readonly current: readonly Wanted[];
  readonly voices: readonly Voice[];
  /** Checkers that the line is also meant for, and whose answers are not known. */
  readonly silent: readonly string[];
  readonly all: boolean;
}

/** The diagnostics that assertions of this group are responsible for. */
function concerning({ group, current }: Question, { rules }: Voice, answer: readonly Diagnostic[]): Diagnostic[] {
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

/**
 * Finds the assertions of one group that fit every checker: one plain list for as many as possible, and a
 * prefixed list for each of the others. Plain assertions stay as they are while a silent checker relies on them.
 */
export function agree(question: Question): Agreement {
  const { group, current, voices, all } = question;
  const ofGroup = current.filter((wanted) => groupOf(wanted) === group);
  const listOf = (checker: string | undefined): Wanted[] => ofGroup.filter((wanted) => wanted.checker === checker);
  const nameOf = (voice: Voice): string => voice.rules.checker.name;
  const answersOf = (voice: Voice): Diagnostic[][] =>
    voice.answers.map((answer) => concerning(question, voice, answer));
  const fits = (list: readonly Wanted[], voice: Voice): boolean =>
    answersOf(voice).every((answer) =>
      isClean(
        matchLine(
          list.filter(({ none }) => !none),
          answer,
          voice.rules,
        ),
      ),
    );
  const mended = (list: readonly Wanted[], voice: Voice, checker?: string): Wanted[] | undefined =>
    answersOf(voice)
      .map((answer) => mend(list, answer, { rules: voice.rules, checker, all }))
      .find((candidate) => fits(candidate, voice) || (!all && voice.answers.length === 1));
  const widenedFor = (list: readonly Wanted[], voice: Voice): readonly Wanted[] => {
    const wider = answersOf(voice).reduce((sofar, answer) => widen(sofar, answer, voice.rules), list);
    return fits(wider, voice) ? wider : list;
  };

  const written = listOf(undefined);
  const voters = voices.filter((voice) => listOf(nameOf(voice)).length === 0);
  const reliedOn = question.silent.some((name) => listOf(name).length === 0);
  const isPlaceholder = written.length > 0 && written.every(({ text, kind }) => kind === "revealed" && text === "");
  let plain: readonly Wanted[] = written;
  const owner = written.find(({ mark }) => mark?.checker)?.mark?.checker;
  if (owner !== undefined) {
    // A mark follows the checker whose words it holds, so that its own tool still passes.
    const voice = voters.find((one) => nameOf(one) === owner);
    plain = (voice && mended(written, voice)) ?? written;
  } else if ((!reliedOn || isPlaceholder) && !voters.every((voice) => fits(written, voice))) {
    // A checker that takes no other spelling goes first, and then the format's own.
    const rank = ({ rules }: Voice): number =>
      (rules.exactTypes || rules.exact ? 2 : 0) + (rules.checker.reference ? 1 : 0);
    const ordered = voters.toSorted((a, b) => rank(b) - rank(a));
    const score = (list: readonly Wanted[]): number => voters.filter((voice) => fits(list, voice)).length;
    // A code that no checker gives any more is replaced, so only a list that fits one gets more codes.
    const widened = (list: readonly Wanted[] | undefined): readonly Wanted[] | undefined =>
      list && score(list) > 0 ? ordered.reduce(widenedFor, list) : list;
    for (const candidate of [written, ...ordered.map((voice) => mended(written, voice))].map(widened)) {
      if (candidate && (score(candidate) > score(plain) || (plain === written && score(plain) === 0)))
        plain = candidate;
    }
  }

  const conflicts: string[] = [];
  const prefixed = voices.flatMap((voice) => {
    const checker = nameOf(voice);
    const own = listOf(checker);
    if (fits(own.length > 0 ? own : plain, voice)) return own;
    const saysMore = own.some(
      (wanted) => wanted.kind !== "revealed" && (wanted.text ?? wanted.pattern ?? wanted.column),
    );
    if (own.length > 0 && !saysMore && fits(plain, voice)) return [];
    const start = own.some(({ none }) => !none)
      ? own
      : plain.filter(({ optional }) => !optional).map((wanted) => ({ ...wanted, origin: undefined, mark: undefined }));
    const list = mended(
      own.length === 0 && group === "error" ? start.filter(({ kind }) => kind === "snapshot") : start,
      voice,
      checker,
    );
    if (!list && (all || group === "revealed") && answersOf(voice).every((answer) => all || answer.length > 0))
      conflicts.push(checker);
    if (!list || (!fits(list, voice) && own.length === 0)) return own;
    return list.length > 0 ? list : [{ kind: group, checker, none: true, origin: own[0]?.origin }];
  });
  const heard = new Set(voices.map(nameOf));
  const untouched = current.filter(
    (wanted) => groupOf(wanted) !== group || (wanted.checker !== undefined && !heard.has(wanted.checker)),
  );
  return { wanted: [...untouched, ...plain, ...prefixed], conflicts };
}
