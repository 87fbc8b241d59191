// Describes each failure of a verdict as a baseline records it.

import type { Diagnostic } from "../../checker/checker.js";
import { groupBy, remember, unique } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import { formatExpectation } from "../suite/assertions/assertion.js";
import { fenceAt } from "../suite/files.js";
import { digest } from "../text/digest.js";
import { type Code, type CodeLine, codeOf, codeOn, testCode } from "./code.js";
import { type Fingerprint, RECORDABLE_KINDS } from "./entry.js";
import { reportedAt } from "./identity.js";
import { stableMessage, stableText, subjectsOf } from "./messages.js";

/** A failure that a baseline can record. */
export interface Observed {
  readonly failure: Failure;
  readonly fingerprint: Fingerprint;
  /** On a page, the first line of the example that has it. */
  readonly example?: number;
}

/** The line of a failure, and its diagnostic if it has one. */
interface Origin {
  readonly judged: JudgedLine;
  readonly diagnostic?: Diagnostic;
}

/** Finds what each failure was made from. Equal failures get their origins in order. */
class Origins {
  readonly #byLine: ReadonlyMap<number, readonly { readonly judged: JudgedLine }[]>;
  readonly #taken = new Map<JudgedLine, Set<object>>();

  constructor(lines: readonly JudgedLine[]) {
    const reported = lines.flatMap((judged) => unique(reportedAt(judged)).map((line) => ({ line, judged })));
    this.#byLine = groupBy(reported, ({ line }) => line);
  }

  #take<Item extends object>(
    judged: JudgedLine,
    items: readonly Item[],
    fits: (item: Item) => boolean,
  ): Item | undefined {
    const taken = remember(this.#taken, judged, () => new Set());
    const item = items.find((one) => !taken.has(one) && fits(one));
    if (item) taken.add(item);
    return item;
  }

  of({ line, code, expected, actual }: Failure): Origin | undefined {
    const isShown = ({ revealed, message, code: own }: Diagnostic): boolean =>
      revealed === undefined ? own === code && actual?.endsWith(`: ${message}`) === true : revealed === actual;
    for (const { judged } of this.#byLine.get(line) ?? []) {
      const { unclaimed, unmatched } = judged.match;
      const diagnostic = this.#take(judged, unclaimed, isShown);
      if (diagnostic) return { judged, diagnostic };
      if (actual === undefined && this.#take(judged, unmatched, (one) => formatExpectation(one) === expected))
        return { judged };
    }
    return undefined;
  }
}

/** A snapshot shows line numbers and wording, so its fingerprint is made from the diagnostics in it. */
function snapshotFingerprint({ line }: Failure, { inline, lines }: Verdict): Fingerprint {
  const { owner } = inline.find((one) => (one.fence ?? one.owner).line === line) ?? {};
  const isIn = ({ file, line, match }: JudgedLine, found: Diagnostic): boolean =>
    owner
      ? fenceAt(file, line) === owner && match.claims.get(found)?.kind === "snapshot"
      : found.revealed === undefined && !found.unimportedReveal && found.severity !== "note";
  const shown = lines.flatMap((judged) =>
    judged.diagnostics
      .filter((found) => isIn(judged, found))
      .map((found) => ({
        statement: codeOf(found, judged.file).statement,
        code: found.code,
        subjects: subjectsOf(stableMessage(found.message)).toSorted(),
      })),
  );
  const snapshot = digest(shown.map((one) => JSON.stringify(one)).sort()).slice(0, 12);
  return { kind: "snapshot", statement: shown.map(({ statement }) => statement).sort()[0] ?? "", snapshot };
}

/** What went wrong, without the place. */
function complaintOf({ code, expected, message }: Failure, diagnostic: Diagnostic | undefined): Partial<Fingerprint> {
  if (diagnostic?.revealed !== undefined) return { expected, revealed: stableText(diagnostic.revealed) };
  if (diagnostic) return { code, message: stableMessage(diagnostic.message) };
  return expected === undefined ? { message } : { expected };
}

/** A failure without a diagnostic may be about several lines, as that of a `one-of` group is. */
function codeOfLines(places: readonly CodeLine[]): Code {
  const [only, second] = places;
  if (only && !second) return codeOn(only);
  return { statement: unique(places.map((place) => codeOn(place).statement)).join("; ") };
}

function observe(failure: Failure, verdict: Verdict, origins: Origins): Observed[] {
  const kind = RECORDABLE_KINDS.find((one) => one === failure.kind);
  if (kind === undefined) return [];
  if (kind === "snapshot") return [{ failure, fingerprint: snapshotFingerprint(failure, verdict) }];
  const test = testCode(verdict.item);
  const { judged, diagnostic } = origins.of(failure) ?? {};
  const places = judged ? [judged] : (failure.excerpt ?? []).flatMap(({ line }) => test.at(line) ?? []);
  const fence = places[0] && fenceAt(places[0].file, places[0].line);
  const example = fence?.example && fence.line;
  const described = { kind, stage: judged?.stage ? judged.stage + 1 : undefined, ...complaintOf(failure, diagnostic) };
  // None of an example that does not parse is checked, so its entry must not outlive any change to it.
  if (example !== undefined && verdict.account?.fragments.includes(example))
    return [{ failure, fingerprint: { ...described, ...test.wholeExample(example) } }];
  const code = judged && diagnostic ? codeOf(diagnostic, judged.file) : codeOfLines(places);
  const landmark = example === undefined ? undefined : test.landmarkOf(example, code.statement);
  return [{ failure, example, fingerprint: { ...described, ...code, example: landmark } }];
}

const observed = new WeakMap<Verdict, readonly Observed[]>();

/** The failures of a verdict that a baseline can record. */
export function recordableIn(verdict: Verdict): readonly Observed[] {
  if (verdict.result.failures.length === 0) return [];
  return remember(observed, verdict, () => {
    const origins = new Origins(verdict.lines);
    return verdict.result.failures.flatMap((failure) => observe(failure, verdict, origins));
  });
}
