// Completes the code in `# error: [`.

import { setTimeout as sleep } from "node:timers/promises";
import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type Position,
} from "vscode-languageserver/node";
import type { Checker } from "../../../checker/checker.js";
import { codesInFamilies } from "../../../checker/codes.js";
import { groupBy, unique } from "../../collections/collections.js";
import type { Outcome } from "../../execute/outcome.js";
import { type Case, hasCode } from "../../plan/case.js";
import type { PlannedSuite } from "../../plan/select.js";
import type { Revision } from "../revision.js";
import { type Spot, spotsAt } from "./spot.js";

/** An assertion up to the cursor, with its checker and the part of a code that has been typed. */
const OPEN_BRACKET =
  /#[ \t]*(?:([a-z][\w-]*)-)?(?:error|snapshot)(?:\([\w-]+\))?\??[ \t]*:[ \t]*(?:\d+[ \t]*)?\[(?:[^\]#]*\|)?[ \t]*([\w-]*)$/;
/** The list does not wait longer than this for a slow checker. */
const MAX_WAIT_MS = 1500;

interface Code {
  readonly code: string;
  readonly checker: string;
  /** Set if the checker reports it on the line that the assertion is about. */
  readonly message?: string;
}

function knownCodes({ name, dialect = "" }: Checker): Code[] {
  return codesInFamilies(dialect).map((code) => ({ code, checker: name }));
}

/** An assertion on a line of its own is about the next line of code. */
function assertedLine({ source, position }: Spot): number {
  return source.lines.findIndex((text, index) => index >= position.line && !/^\s*(#|$)/.test(text)) + 1;
}

/** A test with a half-typed assertion gets no verdict, so its checker is asked directly. */
async function outcomeOf(item: Case, revision: Revision): Promise<Outcome | undefined> {
  const { engine } = revision.session;
  await engine.whenIdle(item.rules.checker);
  // The file's own check reports a checker that cannot be run.
  return revision.isCurrent ? engine.check(item).catch(() => undefined) : undefined;
}

async function reportedCodes(spot: Spot, revision: Revision): Promise<Code[]> {
  const { item, stage } = spot;
  const outcome = await outcomeOf(item, revision);
  const line = assertedLine(spot);
  return (outcome?.stages?.[stage] ?? []).flatMap(({ code, path, start, message, revealed, unimportedReveal }) => {
    if (code === undefined || revealed !== undefined || unimportedReveal) return [];
    const isHere = path === spot.path && start.line === line;
    return [
      {
        code,
        checker: item.rules.checker.name,
        message: isHere ? (item.test.asShown?.(message) ?? message) : undefined,
      },
    ];
  });
}

function itemsOf(codes: readonly Code[], start: Position, end: Position): CompletionItem[] {
  return [...groupBy(codes, ({ code }) => code)].map(([label, same]) => {
    const message = same.find((one) => one.message !== undefined)?.message;
    const checkers = unique(same.map(({ checker }) => checker)).join(", ");
    return {
      label,
      kind: CompletionItemKind.EnumMember,
      detail: message === undefined ? checkers : `${checkers}: reported on this line`,
      documentation: message,
      sortText: `${message === undefined ? 1 : 0}${label}`,
      textEdit: { range: { start, end }, newText: label },
    };
  });
}

/** Gives nothing unless the position is inside the brackets of an assertion. The codes reported there come first. */
export async function errorCodes(
  planned: PlannedSuite,
  position: Position,
  revision: Revision,
): Promise<CompletionList | undefined> {
  const before = planned.suite.lines[position.line]?.slice(0, position.character) ?? "";
  const [matched, prefix, typed = ""] = OPEN_BRACKET.exec(before) ?? [];
  const all = matched === undefined ? [] : spotsAt(planned, position);
  if (all.length === 0) return undefined;
  const spots = all.filter(({ item }) => prefix === undefined || item.rules.checker.name === prefix);
  const named = prefix === undefined ? undefined : planned.suite.config.known.get(prefix);
  const checkers = named ? [named] : unique(spots.map(({ item }) => item.rules.checker));
  const late = sleep(MAX_WAIT_MS, undefined);
  const asked = spots.filter(({ item }) => hasCode(item)).map((spot) => reportedCodes(spot, revision));
  const reported = await Promise.all(asked.map((codes) => Promise.race([codes, late])));
  const codes = [...reported.flatMap((own) => own ?? []), ...checkers.flatMap(knownCodes)].filter(
    ({ code }) => code !== "",
  );
  const start = { line: position.line, character: before.length - typed.length };
  return { isIncomplete: reported.includes(undefined), items: itemsOf(codes, start, position) };
}
