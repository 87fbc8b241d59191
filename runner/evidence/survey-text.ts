import type { Statement } from "../../checker/python/source.js";
import { bareString, isDefinition, type PythonSource } from "../../checker/python/source.js";
import { groupBy } from "../collections/collections.js";
import type { Edit } from "../text/edited.js";
import type { AssertType } from "./needs.js";
import { assertTypeProbe, ERROR_PROBE, REVEAL_PROBE } from "./probes.js";

/** What a probe asks: whether a statement or the end of the file is reached, or whether a call is evaluated. */
export type Question =
  | { readonly about: Statement | "end"; readonly kind: "reach" }
  /** A `failing` call must be reported. So must an `empty` one, if the function is the project's own. */
  | { readonly about: AssertType; readonly kind: "failing" | "empty" };

type Piece = Omit<Edit<Question>, "at">;

const LINE_PROBE = `${REVEAL_PROBE}, ${ERROR_PROBE}`;
const TYPING = ["typing", "typing_extensions"];

/** Nothing may come between the overloads of a function, or before an import from `__future__`. */
function canTakeProbe(statement: Statement): boolean {
  const { kind, node, previous, parent } = statement;
  if (kind === "clause" || kind === "unreadable" || node.type === "future_import_statement") return false;
  if (!parent && !previous && bareString(statement)) return false;
  return !(isDefinition(statement) && isDefinition(previous));
}

/** A tuple of probes. Each is on its own line, so that the code's ignore comments cannot suppress it. */
function together(probes: readonly Piece[]): Piece[] {
  return [{ text: "(\n" }, ...probes.map(({ text, tag }) => ({ text: `${text},\n`, tag })), { text: ")" }];
}

function before(statement: Statement, source: PythonSource, probes: readonly Piece[]): Piece[] {
  const indent = source.before(statement.start);
  // A checker may report that the statement is unreachable, and does so at the first of these pieces.
  const all = together(probes).map((piece) => ({ tag: probes[0]?.tag, ...piece }));
  if (indent.trim() !== "") return [...all, { text: "; " }];
  // An ignore comment on the line above covers the next statement, which must not be the probe.
  return [{ text: `pass\n${indent}`, tag: probes[0]?.tag }, ...all, { text: `\n${indent}` }];
}

function lineProbe(about: Statement | "end"): Piece {
  return { text: LINE_PROBE, tag: { about, kind: "reach" } };
}

function callProbes(about: AssertType): Piece[] {
  const failing: Piece = { text: assertTypeProbe(about.callee), tag: { about, kind: "failing" } };
  const isFromTyping = about.modules.length > 0 && about.modules.every((module) => TYPING.includes(module));
  return isFromTyping ? [failing] : [failing, { text: `${about.callee}()`, tag: { about, kind: "empty" } }];
}

/** A probe before each of these statements and at each of these calls, and with `atEnd` after the last line. */
export function surveyProbes(
  source: PythonSource,
  statements: readonly Statement[],
  calls: readonly AssertType[],
  atEnd: boolean,
): Edit<Question>[] {
  const placed = (at: number, pieces: readonly Piece[]): Edit<Question>[] => pieces.map((piece) => ({ ...piece, at }));
  // A call that may not run with its statement has its probes inside the expression, as `(probes, call)[1]`.
  const hosts = groupBy(calls, ({ conditions, statement }) =>
    conditions.length === 0 && statement.kind === "simple" ? statement : undefined,
  );
  return [
    ...statements.filter(canTakeProbe).flatMap((statement) => {
      const probes = [lineProbe(statement), ...(hosts.get(statement) ?? []).flatMap(callProbes)];
      return placed(statement.start, before(statement, source, probes));
    }),
    ...(hosts.get(undefined) ?? []).flatMap((call) => [
      ...placed(call.node.startIndex, [{ text: "(" }, ...together(callProbes(call)), { text: ", " }]),
      { at: call.node.endIndex, text: ")[1]" },
    ]),
    ...(atEnd ? placed(source.text.length, [{ text: "\n" }, ...together([lineProbe("end")])]) : []),
  ];
}
