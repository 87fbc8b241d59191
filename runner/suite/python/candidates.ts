// Finds comments that look like another tool's assertion, before it is known which tool that is.

import { hasDecorator, linesCalling } from "../../../checker/python/mentions.js";
import type { CommentPart } from "./comments.js";
import { CONFORMANCE, type MarkTool, MYPY_MESSAGES, MYPY_TESTING, PYTEST_PYRIGHT } from "./tools.js";

export interface Candidate extends CommentPart {
  /** Empty for `# Revealed type is "T"`. */
  readonly letter: string;
  /** What follows the letter: `?`, `[tag]` or nothing. */
  readonly suffix: string;
  readonly hasColon: boolean;
  readonly body: string;
  /** Whether it is on a line of a `reveal_type` call. */
  readonly isOnReveal: boolean;
}

const SHAPE = /^# *(?:(E)(\?|\[[^\]]+\])?(?=:|$| )|([RNWT])(?=:)|(?=Revealed type is ["']))(:?)(.*)$/s;
const REVEALED = /^Revealed type is (["'])(.*)\1$/s;
const CODE = /(?:^|(?<! ) +)\[([a-z][\w-]*)\]$/;
const CHECKER_TEXT =
  /"[^"]+"|[Ii]ncompatible (?:types?|return)|No overload|[Uu]nsupported (?:left )?operand|has no attribute|not assignable|Too (?:many|few) |Missing (?:positional|named)|Unexpected keyword/;

export function revealedIn(body: string): string | undefined {
  return REVEALED.exec(body)?.[2];
}

/** Splits `message  [code]`. */
export function splitMessage(body: string): { text?: string; code?: string } {
  const found = CODE.exec(body);
  return found ? { text: body.slice(0, found.index) || undefined, code: found[1] } : { text: body };
}

/** Whether a text was copied from a checker, by the look of it. */
export function isCheckerText(body: string): boolean {
  return CHECKER_TEXT.test(body) || CODE.test(body);
}

export function candidatesIn(text: string, parts: readonly CommentPart[]): Candidate[] {
  const shaped = parts.flatMap((part) => {
    const [found, error, suffix = "", other, colon, body = ""] = SHAPE.exec(part.text) ?? [];
    if (found === undefined) return [];
    return [{ ...part, letter: error ?? other ?? "", suffix, hasColon: colon === ":", body: body.trim() }];
  });
  const reveals = shaped.length > 0 ? linesCalling(text, "reveal_type") : new Set();
  return shaped.map((one) => ({ ...one, isOnReveal: reveals.has(one.line) }));
}

function toolThatWritesError({ suffix, hasColon, body }: Candidate): MarkTool | undefined {
  if (suffix !== "" || (!hasColon && body === "")) return CONFORMANCE;
  return hasColon && (CODE.test(body) || /^\d+:/.test(body)) ? MYPY_MESSAGES : undefined;
}

/** The only tool that writes a mark like this, if there is one. `# T: the item's type` and `# N: a count` are prose. */
export function toolThatWrites(candidate: Candidate): MarkTool | undefined {
  const { letter, body, isOnReveal } = candidate;
  if (letter === "E") return toolThatWritesError(candidate);
  if (letter === "T") return isOnReveal ? PYTEST_PYRIGHT : undefined;
  if (letter === "R") return isOnReveal ? MYPY_MESSAGES : undefined;
  const isMessage = letter !== "" && (isCheckerText(body) || revealedIn(body) !== undefined);
  return isMessage ? MYPY_MESSAGES : undefined;
}

/** The files of the conformance suite start with a link to the part of the specification that they test. */
const SPECIFICATION = /^# Specification: https:\/\/(?:typing\.(?:python\.org|readthedocs\.io)|peps\.python\.org)\//m;

/** The tool that a file was written for, if its own text shows that. */
export function toolShownBy(text: string, candidates: readonly Candidate[]): MarkTool | undefined {
  if (hasDecorator(text, "mypy_testing")) return MYPY_TESTING;
  const shown = candidates.filter(({ isAlone }) => !isAlone).map(toolThatWrites);
  const tool = [PYTEST_PYRIGHT, MYPY_MESSAGES, CONFORMANCE].find((one) => shown.includes(one));
  return tool ?? (SPECIFICATION.test(text) ? CONFORMANCE : undefined);
}
