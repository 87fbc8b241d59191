// Other tools' marks, such as `# E: text`, as assertions.

import type { Assertion, Expectation } from "../assertions/assertion.js";
import { type Candidate, candidatesIn, revealedIn, splitMessage, toolThatWrites } from "./candidates.js";
import { chooseTool, type MarkSettings, type ToolChoice } from "./choose-tool.js";
import { type CommentPart, commentParts } from "./comments.js";
import { looksLikeMark } from "./foreign.js";
import type { ProjectTools } from "./project-tool.js";
import { CONFORMANCE, type MarkTool } from "./tools.js";

export interface FileMarks extends ToolChoice {
  readonly assertions: readonly Assertion[];
  /** Comments that some runner would check, and mdtest cannot. */
  readonly unread: readonly CommentPart[];
}

/** A name in braces, which a project's script fills in. */
const PLACEHOLDER = /\{\w+\}/;

function proseMark({ suffix, body }: Candidate): Expectation {
  const [, tag, plus] = /^\[(.+?)(\+)?\]$/.exec(suffix) ?? [];
  return {
    kind: "error",
    optional: suffix !== "",
    among: tag === undefined ? undefined : { count: plus ? "any" : "one", name: tag.replace(/[^\w-]/g, "-") },
    mark: { head: `E${suffix}`, reading: "prose", remark: body },
  };
}

function messageMark({ letter, body, isOnReveal }: Candidate, { reading, checker }: MarkTool): Expectation {
  const mark = { head: letter, reading, checker };
  if (reading !== "whole") {
    const isType = reading === "part" ? isOnReveal : letter === "T";
    return { kind: isType ? "revealed" : "error", text: body, mark };
  }
  const [, digits, rest = ""] = /^(?:(\d+):)? *(.*)$/s.exec(body) ?? [];
  const column = digits === undefined ? undefined : Number(digits);
  const type = letter === "R" ? rest : letter === "N" ? revealedIn(rest) : undefined;
  if (type !== undefined) return { kind: "revealed", text: type, column, mark };
  return { kind: letter === "N" ? "note" : "error", ...splitMessage(rest), column, mark };
}

function expectationOf(candidate: Candidate, tool: MarkTool | undefined): Expectation | undefined {
  const { letter, suffix, hasColon, body, isOnReveal } = candidate;
  if (letter === "") {
    const text = isOnReveal ? revealedIn(body) : undefined;
    return text === undefined ? undefined : { kind: "revealed", text, mark: { head: "", reading: "prose" } };
  }
  const writer = toolThatWrites(candidate);
  // A file may mix the marks of several tools. One that only another tool writes is read as that tool does.
  const reader = writer === CONFORMANCE || !tool?.letters.includes(letter) ? writer : tool;
  if (reader === CONFORMANCE) return proseMark(candidate);
  if (!reader || !hasColon || suffix !== "") return undefined;
  return messageMark(candidate, reader);
}

/** Where a tool reads to the end of the line, a `#` in a message is part of it. Two blanks start a new comment. */
function toEndOfMessage(candidate: Candidate, line: string): Candidate {
  const [text = ""] = line
    .slice(candidate.start)
    .trimEnd()
    .split(/(?<! ) {2,}#/);
  return { ...candidate, text, body: (candidate.body + text.slice(candidate.text.length)).trim() };
}

/** A mark without text matches any number of errors, so a second one on the same line requires nothing more. */
function optionalIfRepeated(mark: Assertion, previous: Assertion | undefined): Assertion {
  const isBare = mark.mark?.head === "E" && mark.mark.reading === "prose";
  return isBare && previous?.line === mark.line && !previous.optional ? { ...mark, optional: true } : mark;
}

/** Turns marks into assertions. Those with a placeholder in their text cannot be checked, and are `unfilled`. */
function assertionsFrom(
  candidates: readonly Candidate[],
  lines: readonly string[],
  tool: MarkTool | undefined,
): { assertions: Assertion[]; unfilled: CommentPart[] } {
  const readsToEnd = tool?.reading === "part" || tool?.reading === "first-line";
  const assertions: Assertion[] = [];
  const unfilled: CommentPart[] = [];
  for (const found of candidates.filter(({ isAlone }) => !isAlone)) {
    const previous = assertions.at(-1);
    if (previous?.line === found.line && previous.end > found.start) continue;
    const candidate = readsToEnd ? toEndOfMessage(found, lines[found.line - 1] ?? "") : found;
    const { line, start, body } = candidate;
    const expectation = expectationOf(candidate, tool);
    if (!expectation) continue;
    const mark = { ...expectation, line, start, end: start + candidate.text.length };
    if (mark.mark?.reading === "part" && PLACEHOLDER.test(body)) unfilled.push(candidate);
    else assertions.push(optionalIfRepeated(mark, previous));
  }
  return { assertions, unfilled };
}

export function readMarks(
  file: string,
  lines: readonly string[],
  tools: ProjectTools,
  settings: MarkSettings = {},
): FileMarks {
  const [text, parts] = [lines.join("\n"), commentParts(lines)];
  const candidates = candidatesIn(text, parts);
  const { tool, isInferred } = chooseTool(file, text, candidates, tools, settings);
  const { assertions, unfilled } = assertionsFrom(candidates, lines, tool);
  const isRead = ({ line, start }: CommentPart): boolean =>
    [...assertions, ...unfilled].some((mark) => mark.line === line && mark.start === start);
  // In the conformance suite, every other comment is prose.
  const isProse = ({ isAlone }: CommentPart): boolean => tool === CONFORMANCE && isAlone;
  const foreign = parts.filter((part) => !isProse(part) && looksLikeMark(part, assertions.length > 0) && !isRead(part));
  return { tool, isInferred, assertions, unread: [...unfilled, ...foreign].sort((a, b) => a.line - b.line) };
}
