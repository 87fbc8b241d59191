// Turns what is known about a revision into the protocol's diagnostics.

import path from "node:path";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver/node";
import { groupBy, unique } from "../collections/collections.js";
import { messageOf, type Place, SetupError } from "../errors/errors.js";
import type { Failure } from "../judge/result.js";
import { malformedAt, type Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { axesOf } from "../plan/case.js";
import { labelAmong, plainText } from "../report/findings.js";
import { isSuiteFile } from "../suite/places.js";
import { directiveFor, type Suite } from "../suite/suite.js";
import { describeError } from "../terminal/print.js";
import { splitLines } from "../text/lines.js";
import { displayPath } from "../text/paths.js";
import { isConfigFile, placeOfSettings } from "./config-places.js";
import { lineRange, lineSpan, type Span, spanFinder } from "./ranges.js";
import type { Revision } from "./revision.js";

export interface FileDiagnostic {
  readonly file: string;
  readonly diagnostic: Diagnostic;
}

/** A diagnostic before equal ones are merged. */
interface Finding extends Span {
  readonly severity: DiagnosticSeverity;
  readonly code: string;
  readonly text: string;
  /** The checker that it comes from. */
  readonly who?: string;
}

const { Error: ERROR, Hint: HINT } = DiagnosticSeverity;

function ofFailure(failure: Failure, span: Span): Finding {
  return { ...span, severity: ERROR, code: failure.kind, text: plainText(failure) };
}

/** A fault in the library is shown at its own line. The test gets a pointer, since that file may not be open. */
function ofLibraryFailure(failure: Failure, file: string, { suite, test }: Case): Finding[] {
  const place = `${displayPath(file, suite.config.folder)}:${failure.line}`;
  const pointer = { ...failure, message: `this test imports code with an error, at ${place}: ${failure.message}` };
  return [
    ofFailure(failure, { file, range: lineRange(failure.line, undefined) }),
    ofFailure(pointer, lineSpan(suite, test.line)),
  ];
}

function ofFailures(verdict: Verdict): Finding[] {
  const { failures, known = [] } = verdict.result;
  if (failures.length + known.length === 0) return [];
  const spanOf = spanFinder(verdict);
  const found = (failure: Failure): Finding => ofFailure(failure, spanOf(failure));
  const hints = known.map(found).map((one) => ({ ...one, severity: HINT, text: `known failure: ${one.text}` }));
  return [
    ...failures.flatMap((one) => (one.file === undefined ? found(one) : ofLibraryFailure(one, one.file, verdict.item))),
    ...hints,
  ];
}

/** Code without a diagnostic looks as if it had passed, so code that was not checked gets a hint. */
function notChecked(suite: Suite, line: number, reason: string): Finding {
  return { ...lineSpan(suite, line), severity: HINT, code: "not-checked", text: `not checked: ${reason}` };
}

function inConfiguration({ file, line, source }: Place, text: string): Finding {
  return { file: path.resolve(file), range: lineRange(line, source), severity: ERROR, code: "configuration", text };
}

function labelOf({ item, result }: Verdict): string {
  return labelAmong({ file: "", ...result }, item.siblings().map(axesOf));
}

function ofVerdict(verdict: Verdict): Finding[] {
  const { item, account } = verdict;
  const { suite, test, target, skip } = item;
  const findings = [
    ...ofFailures(verdict),
    ...(account?.leftOut ?? []).map(({ line, reason }) => notChecked(suite, line, reason)),
  ];
  if (skip !== undefined && !directiveFor(test, "skip", target)) findings.push(notChecked(suite, test.line, skip));
  return findings.map((finding) => ({ ...finding, who: labelOf(verdict) }));
}

/** A checker that refuses its settings fails every test. The settings themselves get the diagnostic too. */
function ofRefusedSettings(verdicts: readonly Verdict[]): Finding[] {
  const refused = verdicts.filter(({ result }) => result.failures[0]?.kind === "configuration");
  return [...groupBy(refused, ({ item }) => item.conditions).values()].flatMap(([first]) => {
    const place = first && placeOfSettings(first.item);
    return place ? [inConfiguration(place, first.result.failures[0]?.message ?? "")] : [];
  });
}

function ofError(error: unknown, { source, session, planned }: Revision, wasTest: boolean): Finding[] {
  const place = error instanceof SetupError ? error.place : undefined;
  const own = place ? [inConfiguration(place, messageOf(error))] : [];
  // With a broken configuration it is not known which files are tests. Most Python files are not.
  const mayBeTest = planned !== undefined || wasTest || isSuiteFile(source.file);
  if (own[0]?.file === source.file || (place && !mayBeTest)) return own;
  const reason = place
    ? `${displayPath(path.resolve(place.file), session.workingFolder(source.file))}:${place.line}: ${messageOf(error)}`
    : describeError(error, false)
        .replace(/^error: /, "")
        .trimEnd();
  const text = isConfigFile(source.file) ? reason : `this file was not checked: ${reason}`;
  return [...own, inConfiguration({ file: source.file, line: 1, source: splitLines(source.text)[0] }, text)];
}

function ofSuite(suite: Suite): Finding[] {
  return [
    ...suite.problems.map((problem) => ofFailure(malformedAt(suite, problem), lineSpan(suite, problem.line))),
    ...(suite.document?.leftOut ?? []).map(({ line, reason }) => notChecked(suite, line, reason)),
  ];
}

/** Checkers mark different parts of one expression, so findings on a line are equal if they say the same. */
function keyed(findings: readonly Finding[]): [string, Finding][] {
  const same = groupBy(findings, ({ file, range, text }) => JSON.stringify([file, range.start.line, text]));
  // One checker may say the same about two places on a line, and both are shown.
  return [...same].flatMap(([key, own]) => own.map((finding, index): [string, Finding] => [key + index, finding]));
}

function merged(first: Finding, all: readonly Finding[]): FileDiagnostic {
  const { file, range, severity, code, text } = first;
  const who = unique(all.flatMap((finding) => finding.who ?? [])).join(", ");
  const [headline, ...rest] = text.split("\n");
  const message = [who === "" ? headline : `${headline} [${who}]`, ...rest].join("\n");
  return { file, diagnostic: { range, severity, code, source: "mdtest", message } };
}

/** `wasTest` says whether an earlier text of the file was read as a test. */
export function diagnosticsOf(revision: Revision, wasTest: boolean): FileDiagnostic[] {
  const { planned, verdicts, errors } = revision;
  const lists = [
    ...errors.map((error) => ofError(error, revision, wasTest)),
    planned ? ofSuite(planned.suite) : [],
    ofRefusedSettings(verdicts),
    ...verdicts.map(ofVerdict),
  ];
  return [...groupBy(lists.flatMap(keyed), ([key]) => key).values()].flatMap((equal) => {
    const findings = equal.map(([, finding]) => finding);
    return findings[0] ? [merged(findings[0], findings)] : [];
  });
}
