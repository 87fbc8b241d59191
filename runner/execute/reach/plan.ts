// Chooses probes that leave every line and column of the code where it is: one after the last `assert_type` of a block,
// on the same line, and one after the last line of a file.

import type { Position } from "../../../checker/checker.js";
import type { PythonSource } from "../../../checker/python/source.js";
import { groupBy } from "../../collections/collections.js";
import { type AssertType, assertTypesIn, type CheckerIdentity } from "./assert-types.js";
import { parse } from "./parse.js";
import { assertTypeProbe, ERROR_PROBE } from "./probes.js";

/** Everything that a plan depends on. */
export interface PlanRequest {
  readonly content: string;
  /** The checker that must evaluate the calls of `assert_type`. Missing if they do not count. */
  readonly checker?: CheckerIdentity;
  /** Whether a line may get a probe at its end. */
  readonly mayExtendLines: boolean;
  readonly mustEnd: boolean;
}

export interface Probe {
  /** Where its text goes. Only a comment can follow on that line. */
  readonly offset: number;
  /** The position of `offset`, which is where the code before the probe ends. */
  readonly after: Position;
  /** The earliest position at which a diagnostic for the probe can start. */
  readonly position: Position;
  readonly text: string;
  /**
   * The calls that must have been evaluated if the checker reports this probe. Empty for the probe at the end of a
   * file.
   */
  readonly provesCalls: readonly number[];
}

/** Plain data, so that it can be cached. A call is known by its index in the result of `assertTypesIn`. */
export interface Plan {
  readonly callLines: readonly number[];
  readonly probes: readonly Probe[];
}

function positionOf(source: PythonSource, offset: number): Position {
  return { line: source.lineAt(offset), column: [...source.before(offset)].length + 1 };
}

/** Whether a probe can follow a call's statement without changing what the checker says of the code. */
function canBeFollowed({ statement, assertsNever, isNearIgnore }: AssertType, source: PythonSource): boolean {
  const { node, end } = statement;
  const line = source.lineAt(end);
  const rest = source.text.slice(end, source.startOf(line + 1) - 1).trim();
  // Checkers count the columns of non-ASCII characters in different ways.
  const isAscii = (): boolean => /^[\t -~]*$/.test(source.before(end));
  const endsLine = rest === "" || rest.startsWith("#");
  return node.type === "expression_statement" && endsLine && isAscii() && !assertsNever && !isNearIgnore;
}

/**
 * A checker that reaches a statement has also checked the earlier ones in its block, so one probe per block is enough.
 */
function blockProbes(source: PythonSource, calls: readonly AssertType[]): Probe[] {
  const plain = calls
    .map((call, index) => ({ ...call, index }))
    .filter(({ conditions, statement }) => conditions.length === 0 && statement.kind === "simple");
  return [...groupBy(plain, ({ statement }) => statement.parent).values()].flatMap((inBlock) => {
    const last = inBlock.findLast((call) => canBeFollowed(call, source));
    if (!last) return [];
    const offset = last.statement.end;
    const provesCalls = inBlock
      .filter(({ callee, statement }) => callee === last.callee && statement.end <= offset)
      .map(({ index }) => index);
    const position = positionOf(source, offset);
    return [{ offset, after: position, position, text: `; ${assertTypeProbe(last.callee)}`, provesCalls }];
  });
}

function endProbe(source: PythonSource): Probe {
  const offset = source.text.length;
  const after = positionOf(source, offset);
  return { offset, after, position: { line: after.line + 1, column: 1 }, text: `\n${ERROR_PROBE}`, provesCalls: [] };
}

export function planProbes({ content, checker, mayExtendLines, mustEnd }: PlanRequest): Plan {
  const source = parse(content);
  const calls = checker ? assertTypesIn(source, checker) : [];
  const inBlocks = mayExtendLines && source.isReadable ? blockProbes(source, calls) : [];
  const atEnd = mustEnd && source.isReadable ? [endProbe(source)] : [];
  return {
    callLines: calls.map(({ node }) => source.lineAt(node.startIndex)),
    probes: [...inBlocks, ...atEnd].sort((a, b) => a.offset - b.offset),
  };
}
