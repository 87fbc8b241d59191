import { bareString, isDefinition, type PythonSource, type Statement } from "../../../checker/python/source.js";
import { groupBy } from "../../collections/collections.js";
import type { AssertType } from "./assert-types.js";
import { assertTypeProbe, ERROR_PROBE, REVEAL_PROBE } from "./probes.js";

/** A text with probes inserted. Each is on its own line, so that the code's ignore comments cannot suppress it. */
export interface ProbedText {
  readonly text: string;
  /** The line of the probe before each statement that has one, and of the one at the end of the file. */
  readonly probeLines: ReadonlyMap<Statement | "end", number>;
  /**
   * The lines of each call's probes: a call that must fail, and a call without arguments if the function is not from
   * `typing`.
   */
  readonly callLines: ReadonlyMap<AssertType, { readonly failing?: number; readonly empty?: number }>;
}

/** Text to insert, or a probe with a callback that receives its line number. */
type Piece = string | { readonly probe: string; placed(line: number): void };

const LINE_PROBE = `${REVEAL_PROBE}, ${ERROR_PROBE}`;
const TYPING = ["typing", "typing_extensions"];

/** Nothing may come between the overloads of a function, or before an import from `__future__`. */
function canTakeProbe(statement: Statement): boolean {
  const { kind, node, previous, parent } = statement;
  if (kind === "clause" || kind === "unreadable" || node.type === "future_import_statement") return false;
  if (!parent && !previous && bareString(statement)) return false;
  return !(isDefinition(statement) && isDefinition(previous));
}

/** A tuple of probes. */
function together(probes: readonly Piece[]): Piece[] {
  return ["(\n", ...probes.flatMap((probe) => [probe, ",\n"]), ")"];
}

function before(statement: Statement, source: PythonSource, probes: readonly Piece[]): Piece[] {
  const indent = source.before(statement.start);
  if (indent.trim() !== "") return [...together(probes), "; "];
  // An ignore comment on the line above covers the next statement, which must not be the probe.
  return [`pass\n${indent}`, ...together(probes), `\n${indent}`];
}

function assemble(text: string, insertions: readonly (readonly [number, readonly Piece[]])[]): string {
  const parts: string[] = [];
  let [done, line] = [0, 1];
  const add = (part: string): void => {
    parts.push(part);
    line += part.split("\n").length - 1;
  };
  for (const [offset, pieces] of insertions.toSorted(([a], [b]) => a - b)) {
    add(text.slice(done, offset));
    done = offset;
    for (const piece of pieces) {
      if (typeof piece !== "string") piece.placed(line);
      add(typeof piece === "string" ? piece : piece.probe);
    }
  }
  return parts.join("") + text.slice(done);
}

/** Puts a probe before each of these statements and at each of these calls, and with `atEnd` after the last line. */
export function probedText(
  source: PythonSource,
  statements: readonly Statement[],
  calls: readonly AssertType[],
  atEnd: boolean,
): ProbedText {
  const probeLines = new Map<Statement | "end", number>();
  const callLines = new Map<AssertType, { failing?: number; empty?: number }>();
  const lineProbe = (key: Statement | "end"): Piece => ({
    probe: LINE_PROBE,
    placed: (line) => probeLines.set(key, line),
  });
  const callProbes = (call: AssertType): Piece[] => {
    const place = (key: string) => (line: number) => callLines.set(call, { ...callLines.get(call), [key]: line });
    const failing = { probe: assertTypeProbe(call.callee), placed: place("failing") };
    const isFromTyping = call.modules.every((module) => TYPING.includes(module));
    return isFromTyping ? [failing] : [failing, { probe: `${call.callee}()`, placed: place("empty") }];
  };
  // A call that may not run with its statement has its probes inside the expression, as `(probes, call)[1]`.
  const hosts = groupBy(calls, ({ conditions, statement }) =>
    conditions.length === 0 && statement.kind === "simple" ? statement : undefined,
  );
  const text = assemble(source.text, [
    ...statements.filter(canTakeProbe).map((statement) => {
      const probes = [lineProbe(statement), ...(hosts.get(statement) ?? []).flatMap(callProbes)];
      return [statement.start, before(statement, source, probes)] as const;
    }),
    ...(hosts.get(undefined) ?? []).flatMap((call) => [
      [call.node.startIndex, ["(", ...together(callProbes(call)), ", "]] as const,
      [call.node.endIndex, [")[1]"]] as const,
    ]),
    [source.text.length, atEnd ? ["\n", ...together([lineProbe("end")])] : []],
  ]);
  return { text, probeLines, callLines };
}
