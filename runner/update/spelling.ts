// A checker may leave out a detail that tells a type from a similar one, as in `Future[int]`. An assertion that is copied
// from such a checker would pass for both types, even on the checkers that can tell them apart.

import { unique } from "../collections/collections.js";
import { matchLine } from "../judge/matching/match.js";
import {
  type Detail,
  detailsMissingFrom,
  type Statement,
  withDetails,
  withoutUnstableParts,
} from "../judge/types/details.js";
import { AS_WRITTEN } from "../judge/types/names.js";
import { parseType } from "../judge/types/parse.js";
import { typesIn } from "../judge/types/parts.js";
import type { Type } from "../judge/types/type.js";
import type { Case } from "../plan/case.js";
import { formatExpectation } from "../suite/assertions/assertion.js";
import { parseComment } from "../suite/assertions/parse.js";
import { type CheckerAnswers, fits } from "./answers.js";
import { isNewOrChanged, type Wanted } from "./mend.js";
import { isAmbiguous } from "./namesakes.js";

/** What a checker revealed for each assertion of a list, in each of its answers. */
function statementsOf(wanted: Wanted, list: readonly Wanted[], { item, answers }: CheckerAnswers): Statement[] {
  const texts = answers.flatMap((answer) =>
    [...matchLine(list, answer, item.rules).claims].flatMap(([{ revealed }, claimant]) =>
      claimant === wanted ? (revealed ?? []) : [],
    ),
  );
  return unique(texts).map((text) => ({ text, spelling: item.rules.checker.spelling }));
}

function survivesAsComment(wanted: Wanted): boolean {
  const { assertions, problem } = parseComment(
    formatExpectation({ ...wanted, mark: undefined, mode: undefined }),
    0,
    1,
    {
      checkers: [],
    },
  );
  return !problem && assertions.length === 1 && assertions[0]?.text === wanted.text;
}

/** Adds as many details to a text as `accepts` allows. A detail may have room for more, as a bound has for its module. */
function enriched(text: string, missing: (text: string) => Detail[][], accepts: (text: string) => boolean): string {
  // All the details usually fit, so they are tried at once before bisecting.
  const acceptable = (taken: readonly Detail[], details: readonly Detail[]): readonly Detail[] => {
    if (details.length === 0 || accepts(withDetails(text, [...taken, ...details]))) return [...taken, ...details];
    const middle = Math.floor(details.length / 2);
    return middle === 0 ? taken : acceptable(acceptable(taken, details.slice(0, middle)), details.slice(middle));
  };
  for (const details of missing(text)) {
    const richer = withDetails(text, acceptable([], details));
    if (richer.length > text.length) return enriched(richer, missing, accepts);
  }
  return text;
}

/** The spelling of one assertion that all these checkers accept, and that leaves out the fewest details. */
function richestSpelling(list: readonly Wanted[], index: number, sharers: readonly CheckerAnswers[]): Wanted {
  const wanted = list[index] as Wanted;
  const module = sharers[0]?.item.conditions.module ?? "";
  const stated = sharers.flatMap((result) => statementsOf(wanted, list, result));
  const accepts = (text: string): boolean =>
    survivesAsComment({ ...wanted, text }) &&
    sharers.every((result) => fits(list.with(index, { ...wanted, text }), result));
  // If a checker that prints bounds and fields shows none, those in the old assertion are gone.
  const printsAll = sharers.some(({ item }) => item.rules.checker.spelling?.qualifies);
  const missing = (text: string): Detail[][] => [
    ...stated.map((statement) => detailsMissingFrom(text, statement, module)),
    detailsMissingFrom(text, { text: wanted.origin?.text ?? "" }, module).filter(
      ({ kind }) => !printsAll || kind === "module" || kind === "label",
    ),
  ];
  const stable = (text: string): string => withoutUnstableParts(text, module);
  const texts = unique([wanted.text ?? "", ...stated.map(({ text }) => text)]);
  // With one checker, or with several that all print them, unstable parts stay.
  const starts = sharers.length > 1 && texts.some((text) => stable(text) === text) ? texts.map(stable) : texts;
  const [best] = unique([...starts, ...texts.slice(0, 1)])
    .filter(accepts)
    .map((text) => enriched(text, missing, accepts))
    .map((text) => ({ text, lost: missing(text).flat().length }))
    .sort((a, b) => a.lost - b.lost);
  return best ? { ...wanted, text: best.text } : wanted;
}

function isRewrittenType(wanted: Wanted): boolean {
  return wanted.kind === "revealed" && wanted.text !== undefined && isNewOrChanged(wanted);
}

/** Gives each rewritten type the details that the checkers which accept it state, and those that it had before. */
export function withAllDetails(list: readonly Wanted[], results: readonly CheckerAnswers[]): readonly Wanted[] {
  const sharers = results.filter((result) => fits(list, result));
  if (sharers.length === 0 || sharers.some(({ item }) => item.rules.exactTypes || item.rules.exact)) return list;
  return list.reduce(
    (sofar, wanted, index) =>
      isRewrittenType(wanted) ? sofar.with(index, richestSpelling(sofar, index, sharers)) : sofar,
    list,
  );
}

/**
 * Whether a checker that has not answered might add a detail which tells one of these types from a similar one. An
 * assertion that is written without it would pass on that checker too, and so would never get the detail.
 */
export function awaitsDetails(
  list: readonly Wanted[],
  results: readonly CheckerAnswers[],
  absent: readonly string[],
): boolean {
  const item = results[0]?.item;
  if (!item || results.some((result) => result.item.rules.checker.spelling?.qualifies)) return false;
  if (!absent.some((name) => item.suite.config.known.get(name)?.spelling?.qualifies)) return false;
  return list.some(({ text = "" }) => {
    const type = parseType(text, AS_WRITTEN);
    return type !== undefined && typesIn(type).some((part) => isOpenToDetails(part, item));
  });
}

function isOpenToDetails(type: Type, item: Case): boolean {
  if (type.kind === "callable") return type.variables !== undefined;
  return type.kind === "name" && type.nameSpan !== undefined && !type.scope && isAmbiguous(type.name, item);
}

function lostDetails(wanted: Wanted, list: readonly Wanted[], result: CheckerAnswers): Detail[] {
  return statementsOf(wanted, list, result)
    .flatMap((stated) => detailsMissingFrom(wanted.text ?? "", stated, result.item.conditions.module))
    .filter(({ kind }) => kind !== "label");
}

/** Whether a checker tells types apart that the shared assertions do not. */
export function statesMore(result: CheckerAnswers, shared: readonly Wanted[]): boolean {
  return shared.some((wanted) => wanted.pattern !== undefined || lostDetails(wanted, shared, result).length > 0);
}

/**
 * The details that a rewritten shared assertion could not take, because another checker must match exactly, and for
 * which this checker should get an assertion of its own. Those are the details that the old assertion had and, for a
 * checker that the suite is meant for, all that tell the type from a similar one.
 */
export function detailsToKeep(result: CheckerAnswers, shared: readonly Wanted[]): string[] {
  const { item } = result;
  const isConfigured = item.suite.config.configured.some(({ checker }) => checker.name === item.rules.checker.name);
  return shared.filter(isRewrittenType).flatMap((wanted) => {
    const had = detailsMissingFrom(wanted.text ?? "", { text: wanted.origin?.text ?? "" }, item.conditions.module);
    const isNeeded = ({ kind, text, edit }: Detail): boolean =>
      had.some((old) => old.kind === kind && `${old.edit?.span}` === `${edit?.span}`) ||
      (isConfigured && (kind !== "module" || isAmbiguous(text, item)));
    return lostDetails(wanted, shared, result)
      .filter(isNeeded)
      .map(({ text }) => text);
  });
}
