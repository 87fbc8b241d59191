// Pairs the failures of one verdict with its baseline entries, one to one.

import { relateCodes } from "../../checker/codes.js";
import { groupBy } from "../collections/collections.js";
import { maximumMatching } from "../collections/pairing.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { columnsOverlap, testCode } from "./code.js";
import { type Entry, type Fingerprint, failuresOn, fingerprintKey } from "./entry.js";
import { type Observed, recordableIn } from "./fingerprints.js";
import { variantOf } from "./identity.js";
import { sameComplaint, sameSubject } from "./messages.js";
import { isVersion1, matchVersion1 } from "./version1.js";

export interface Comparison {
  /** The failures that the entries list, each with the fingerprint that it has now. */
  readonly known: ReadonlyMap<Failure, Fingerprint>;
  /** The failures that the entries list, but that no longer occur. */
  readonly stale: readonly Fingerprint[];
}

/** The fields in which an entry and its failure are equal. `standsFor` compares the others. */
function exactPart({ kind, statement, stage, expected, snapshot }: Fingerprint): string {
  return JSON.stringify([kind, statement, stage, expected, snapshot]);
}

/** A release of a checker may rename a code. */
function sameCode({ code }: Fingerprint, { code: printed, message = "" }: Fingerprint, dialect?: string): boolean {
  if (code === printed || code === undefined) return code === printed;
  const found = { path: "", start: { line: 1, column: 1 }, severity: "error", code: printed, message } as const;
  return relateCodes(code, found, dialect) === "own";
}

function standsFor(entry: Fingerprint, { fingerprint: own, example }: Observed, item: Case): boolean {
  const { checker } = item.rules;
  return (
    columnsOverlap(entry.columns, own.columns) &&
    sameCode(entry, own, checker.dialect) &&
    sameSubject(entry.revealed, own.revealed, checker) &&
    sameComplaint(entry.message ?? "", own, checker) &&
    (entry.example === undefined ||
      example === undefined ||
      testCode(item).isExampleOf(entry.example, example, own.statement ?? ""))
  );
}

export function compare(verdict: Verdict, entries: readonly Entry[]): Comparison {
  const listed = failuresOn(entries, variantOf(verdict.item));
  const current = listed.filter((entry) => !isVersion1(entry));
  const failures = recordableIn(verdict);
  const alike = groupBy(failures.keys(), (index) => exactPart((failures[index] as Observed).fingerprint));
  const owners = maximumMatching(
    current.length,
    failures.length,
    (left, right) => {
      const [entry, failure] = [current[left] as Fingerprint, failures[right] as Observed];
      return exactPart(entry) === exactPart(failure.fingerprint) && standsFor(entry, failure, verdict.item);
    },
    (left) => fingerprintKey(current[left] as Fingerprint),
    (left) => alike.get(exactPart(current[left] as Fingerprint)) ?? [],
  );
  const rest = failures.filter((_, index) => owners[index] === undefined);
  const old = matchVersion1(verdict, rest, listed.filter(isVersion1));
  const [paired, matchedByOld] = [new Set(owners), new Set(old.known)];
  const known = failures.filter((one, index) => owners[index] !== undefined || matchedByOld.has(one));
  return {
    known: new Map(known.map(({ failure, fingerprint }) => [failure, fingerprint])),
    stale: [...current.filter((_, index) => !paired.has(index)), ...old.stale],
  };
}
