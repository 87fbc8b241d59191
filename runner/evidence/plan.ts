// Chooses probes that leave every line and column of the code where it is: one at the end of a line near the end of a
// block, and some after the last line of the file.

import { isEmptyStatement } from "../../checker/python/blocks.js";
import { bareExpression } from "../../checker/python/bodies.js";
import { isDefinition, type PythonSource, type Statement } from "../../checker/python/source.js";
import { groupBy } from "../collections/collections.js";
import type { NeededCode } from "./needs.js";
import { ignoresFinder, neededCodeIn } from "./needs.js";
import { parse } from "./parse.js";
import { assertTypeProbe, ERROR_PROBE } from "./probes.js";
import type { Request } from "./request.js";

export interface Probe {
  /** The offset of its text. Only a comment can follow on that line. */
  readonly at: number;
  readonly text: string;
  /** The code that must have been checked if the checker reports this probe, by its index in `neededCodeIn`. */
  readonly proves: readonly number[];
}

/** Plain data, so that it can be cached. */
export interface Plan {
  readonly needs: readonly Pick<NeededCode, "need" | "line">[];
  readonly inBlocks: readonly Probe[];
  /** Missing if the file needs none, or cannot take one. */
  readonly atEnd?: Probe;
}

type Numbered = NeededCode & { readonly index: number; readonly statement: Statement };

/** Returns a test for whether a probe can follow a statement without changing what the checker says of the code. */
function followable(source: PythonSource): (statement: Statement) => boolean {
  const ignoresOf = ignoresFinder(source);
  return (statement) => {
    const { node, start, end, parent } = statement;
    if (node.type !== "expression_statement" || isEmptyStatement(statement)) return false;
    const rest = source.text.slice(end, source.startOf(source.lineAt(end) + 1) - 1).trim();
    if (rest !== "" && !rest.startsWith("#")) return false;
    // Checkers count the columns of non-ASCII characters in different ways.
    const isAscii = /^[\t -~]*$/.test(source.before(end));
    const isField = parent?.kind === "class" && !bareExpression(statement);
    return isAscii && !isField && ignoresOf(start, end).length === 0;
  };
}

/** The statements that a checker must have entered to get here. It may check a definition without the code around it. */
function enteredFor({ parent }: Statement): Statement[] {
  return !parent || isDefinition(parent) ? [] : [parent, ...enteredFor(parent)];
}

/** A checker that reaches a statement has also checked the earlier ones in its block, so one probe is enough. */
function probeFor(
  block: readonly Numbered[],
  siblings: readonly Statement[],
  testBodies: ReadonlyMap<Statement, readonly Numbered[]>,
  canFollow: (one: Statement) => boolean,
): Probe[] {
  const last = block.findLast(({ call, statement }) => call && !call.assertsNever && canFollow(statement));
  const statement = last?.statement ?? siblings.findLast(canFollow);
  if (!statement) return [];
  const callee = last?.call?.callee;
  const proven = block.filter((one) => one.statement.end <= statement.end && (!one.call || one.call.callee === callee));
  const text = `; ${callee === undefined ? ERROR_PROBE : assertTypeProbe(callee)}`;
  const around = enteredFor(statement).flatMap((one) => testBodies.get(one) ?? []);
  const proves = [...proven, ...around].map(({ index }) => index);
  return proven.length > 0 ? [{ at: statement.end, text, proves }] : [];
}

/** `mayExtendLines` is false if the lines are shown as the checker got them. */
export function planProbes([request, mayExtendLines]: readonly [Request, boolean]): Plan {
  const { source, unread } = parse(request.content);
  const all = neededCodeIn(request);
  const needs = all.map(({ need, line }) => ({ need, line }));
  if (!source.isReadable || unread.length > 0) return { needs, inBlocks: [] };
  const plain = all.flatMap(({ statement, ...one }, index): Numbered[] =>
    statement && (!one.call || (one.call.conditions.length === 0 && statement.kind === "simple"))
      ? [{ ...one, statement, index }]
      : [],
  );
  const atTop = plain.filter(({ call, statement }) => !call && !statement.parent).map(({ index }) => index);
  const blocks = groupBy(
    plain.filter(({ call, statement }) => call ?? statement.parent),
    ({ statement }) => statement.parent,
  );
  const testBodies = groupBy(
    plain.filter(({ need }) => need === "test function"),
    ({ statement }) => statement,
  );
  const canFollow = followable(source);
  return {
    needs,
    inBlocks: mayExtendLines
      ? [...blocks].flatMap(([parent, own]) => probeFor(own, parent?.children ?? [], testBodies, canFollow))
      : [],
    atEnd:
      request.mustEnd || atTop.length > 0
        ? { at: source.text.length, text: `\n${ERROR_PROBE}`, proves: atTop }
        : undefined,
  };
}
