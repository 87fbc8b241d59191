import { linesCalling } from "../../../checker/python/mentions.js";
import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import { splitLines } from "../../text/lines.js";
import { parseComment } from "../assertions/parse.js";
import { commentParts } from "./comments.js";
import { readIgnore } from "./ignores.js";
import { readMarks } from "./marks.js";
import { ProjectTools } from "./project-tool.js";

export interface Survey {
  /**
   * Whether it calls `assert_type` or `reveal_type`, or has marks or assertions. Ignore comments alone do not make it a
   * test.
   */
  readonly isTypeTest: boolean;
  /** The checkers that its ignore comments and marks are written for. */
  readonly checkers: readonly string[];
  /** The lines of the marks that only the project's own runner understands. */
  readonly unread: readonly number[];
}

const NAMES = BUILT_IN_CHECKERS.map(({ name }) => name);

/** Describes a Python file as a possible type test. Pass the same `tools` for all files of a project. */
export function surveyPython(file: string, text: string, tools: ProjectTools = new ProjectTools()): Survey {
  const lines = splitLines(text);
  const { tool, assertions: marks, unread } = readMarks(file, lines, tools);
  const parts = commentParts(lines);
  const ignored = tool?.testsIgnores ? [] : parts.flatMap((part) => readIgnore(part.text)?.ignored ?? []);
  // A bare `# error` is common in ordinary code.
  const own = parts
    .flatMap((part) => parseComment(part.text, 0, part.line, { checkers: NAMES }).assertions)
    .filter(({ kind, code }) => kind === "revealed" || code !== undefined);
  const named = [
    ...ignored.map(({ checker }) => checker.name),
    ...marks.map(({ mark }) => mark?.checker),
    ...own.map(({ checker }) => checker),
  ];
  const calls = (name: string): boolean => linesCalling(lines.join("\n"), name).size > 0;
  return {
    isTypeTest: marks.length + unread.length + own.length > 0 || ["assert_type", "reveal_type"].some(calls),
    checkers: NAMES.filter((name) => named.includes(name)),
    unread: unread.map(({ line }) => line),
  };
}
