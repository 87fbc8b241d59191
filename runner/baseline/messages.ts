// Compares a checker's messages by the names and types in them, so that an entry survives a new wording.

import type { Checker, Diagnostic } from "../../checker/checker.js";
import { isMember, membersOf } from "../../checker/codes.js";
import { FAMILIES } from "../../checker/families.js";
import { sameType } from "../judge/types/compare.js";
import type { Fingerprint } from "./entry.js";

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
/** The strings in a literal type are the user's own text, and may hold any quote or bracket. */
const LITERAL = String.raw`Literal\[(?:${STRING}|[^\]["'])*\]`;

/** The parts of a message or a type that change when code moves. */
const MOVING = [
  // The place of a class: `Box@3`, `Box@3:7-10` or `Box @ src/a.py:3:7`.
  String.raw`@\d+(?::\d+(?:-\d+)?)?| @ [^\s\x60]+:\d+:\d+`,
  // The number of a type variable.
  String.raw`(?<=\w)\x60-?\d+`,
  String.raw` \((?:cell \d+, )?line \d+\)| (?:on|at|from) (?:cell \d+, )?line \d+`,
  // A private module, and the modules inside it.
  String.raw`(?<!\w)_[a-z]\w*\.(?:[a-z_]\w*\.)*(?=\w)`,
].join("|");
const MOVING_OR_LITERAL = new RegExp(`(${LITERAL})|${MOVING}`, "g");
const MOVING_OR_STRING = new RegExp(`(${STRING})|${MOVING}`, "g");

/** A suggestion depends on which other names exist. */
const SUGGESTION = /(?:; maybe|(?: -|[.,;:])? did you mean) [^?\n]{1,200}\?/gi;

/** A type or a message without line numbers and private modules. */
export function stableText(text: string): string {
  return text.replace(MOVING_OR_LITERAL, (_, literal = "") => literal.replace(MOVING_OR_STRING, "$1"));
}

/** What an entry keeps of a message: its first line, and the first line of the explanation. */
export function stableMessage(message: string): string {
  const lines = message.split("\n", 2).map((line) => line.trim());
  return stableText(lines.join("\n").replace(SUGGESTION, ""));
}

/** One line of a message. */
interface Sentence {
  /** The names and types in it. */
  readonly subjects: readonly string[];
  /** The rest of it. */
  readonly wording: string;
}

const PIECE = new RegExp(String.raw`${LITERAL}|->|[\p{L}\p{N}_]+(?:\.[\p{L}\p{N}_]+)*|.`, "gu");
const WORD = /^[\p{L}\p{N}_]/u;
const QUOTE = /^["'`]$/;
/** A word that is a name or a type even without quotes. */
const CODE = /^Literal\[|^\p{L}.*[_.]|^_|^(?:int|str|bytes|float|bool|complex|None|Any|Unknown|Never)$/u;

/** The index of the first piece from `start` on that satisfies `isLast` and is outside all brackets. */
function closingIndex(pieces: readonly string[], start: number, isLast: (index: number) => boolean): number {
  let depth = 0;
  for (let index = start; index < pieces.length; index++) {
    const piece = pieces[index] ?? "";
    if (/^[([{]$/.test(piece) || (piece === "<" && WORD.test(pieces[index + 1] ?? ""))) depth++;
    else if (/^[)\]}>]$/.test(piece) && depth > 0) depth--;
    if (depth === 0 && isLast(index)) return index;
  }
  return pieces.length;
}

/** The items between the commas of a list. */
function itemsOf(pieces: readonly string[]): string[] {
  const items: string[] = [];
  for (let start = 0; start < pieces.length; ) {
    const comma = closingIndex(pieces, start, (index) => pieces[index] === ",");
    items.push(pieces.slice(start, comma).join("").trim());
    start = comma + 1;
  }
  return items;
}

/** The subjects that start at this piece, and the index of their last piece. */
function subjectsAt(pieces: readonly string[], at: number, hasQuotes: boolean): [string[], number] | undefined {
  const [before = "", piece = "", after = ""] = [pieces[at - 1], pieces[at], pieces[at + 1]];
  if (QUOTE.test(piece) && !WORD.test(before)) {
    const last = closingIndex(pieces, at + 1, (index) => pieces[index] === piece);
    return [[pieces.slice(at + 1, last).join("")], last];
  }
  // Some messages have `list[int]`, `assert_type(int, str)` or `arguments: (int, str)` without quotes.
  if (WORD.test(piece) && after === "[") {
    const last = closingIndex(pieces, at + 1, () => true);
    return [[pieces.slice(at, last + 1).join("")], last];
  }
  if (piece === "(" && (WORD.test(before) ? after !== "s" : pieces[at - 2] === ":")) {
    const last = closingIndex(pieces, at, () => true);
    return [itemsOf(pieces.slice(at + 1, last)), last];
  }
  const isClass = /^\p{Lu}/u.test(piece) && at > 0 && !/^[.:]$/.test(pieces[at - 2] ?? "");
  return !hasQuotes && (CODE.test(piece) || isClass) ? [[piece], at] : undefined;
}

function readSentence(line: string): Sentence {
  const pieces: readonly string[] = line.match(PIECE) ?? [];
  const hasQuotes = pieces.some((piece, at) => QUOTE.test(piece) && !WORD.test(pieces[at - 1] ?? ""));
  const subjects: string[] = [];
  let wording = "";
  for (let at = 0; at < pieces.length; at++) {
    const [found, last = at] = subjectsAt(pieces, at, hasQuotes) ?? [];
    for (const subject of found ?? []) subjects.push(subject);
    wording += found ? "…".repeat(found.length) : pieces[at];
    at = last;
  }
  return { subjects, wording };
}

/** The names and types in the first line of a message. */
export function subjectsOf(message: string): readonly string[] {
  return readSentence(message.split("\n")[0] ?? "").subjects;
}

export function sameSubject(a: string | undefined, b: string | undefined, { spelling }: Checker): boolean {
  return a === b || (a !== undefined && b !== undefined && sameType(a, b, spelling, spelling));
}

/** In one wording, the order tells `expected` from `found`, and the numbers count. Undefined for two wordings. */
function sameInOneWording(a: Sentence, b: Sentence, checker: Checker): boolean | undefined {
  const withoutNumbers = ({ wording }: Sentence): string => wording.replace(/\d+/g, "0");
  if (withoutNumbers(a) !== withoutNumbers(b)) return undefined;
  return a.wording === b.wording && a.subjects.every((subject, at) => sameSubject(subject, b.subjects[at], checker));
}

/** A new wording may repeat a subject, or start or stop naming the function that the statement calls. */
function sameInAnyWording(a: Sentence, b: Sentence, statement: string, checker: Checker): boolean {
  const called = new Set(statement.match(/(?<![\p{L}\p{N}_])[\p{L}\p{N}_]+(?=\()/gu));
  const isIn = ({ subjects }: Sentence, subject: string): boolean =>
    subjects.some((other) => sameSubject(subject, other, checker));
  const [onlyInA, onlyInB] = [a.subjects.filter((one) => !isIn(b, one)), b.subjects.filter((one) => !isIn(a, one))];
  return (onlyInA.length === 0 || onlyInB.length === 0) && [...onlyInA, ...onlyInB].every((one) => called.has(one));
}

/** The families that recognise a message by its words. They tell apart the mistakes that share one code. */
function familiesByWording(code: string | undefined, message: string, { dialect = "" }: Checker): string[] {
  const found: Diagnostic = { path: "", start: { line: 1, column: 1 }, severity: "error", code, message };
  return Object.entries(FAMILIES).flatMap(([name, family]) =>
    membersOf(family, dialect).some((one) => typeof one !== "string" && isMember(one, found, dialect)) ? [name] : [],
  );
}

/** Whether a stored message, which is a result of `stableMessage`, complains of the same thing as a failure does. */
export function sameComplaint(a: string, failure: Omit<Fingerprint, "kind">, checker: Checker): boolean {
  const { message: b = "", code, statement = "" } = failure;
  if (a === b) return true;
  const read = (message: string): [Sentence, Sentence] => {
    const [first = "", second = ""] = message.split("\n");
    return [readSentence(first), readSentence(second)];
  };
  const [[firstOfA, detailOfA], [firstOfB, detailOfB]] = [read(a), read(b)];
  if (sameInOneWording(detailOfA, detailOfB, checker) === false) return false;
  const isSame = sameInOneWording(firstOfA, firstOfB, checker);
  if (isSame !== undefined) return isSame;
  const [ofA, ofB] = [familiesByWording(code, a, checker), familiesByWording(code, b, checker)];
  const isOtherMistake = ofA.length > 0 && ofB.length > 0 && !ofA.some((name) => ofB.includes(name));
  return !isOtherMistake && sameInAnyWording(firstOfA, firstOfB, statement, checker);
}
