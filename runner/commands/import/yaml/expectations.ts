import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { isOnceARun, revealedType, splitCode } from "../../../../checker/adapters/mypy/output.js";
import type { Expectation } from "../../../suite/assertions/assertion.js";
import { indentOf } from "../../../text/lines.js";
import { Untranslatable } from "../untranslatable.js";

/** An expectation as pytest-mypy-plugins has it. */
export interface Expected {
  readonly isNote: boolean;
  readonly regex: boolean;
  readonly column?: number;
  readonly message: string;
}

const checker = mypy.name;
const REVEAL_START = 'Revealed type is "';

/** The text that a pattern matches, if it matches only one. An unescaped dot inside a name is assumed to mean a dot. */
function literalOf(pattern: string): string | undefined {
  const bare = pattern.replace(/\\\W/g, "").replace(/(?<=\w)\.(?=\w)/g, "");
  return /[\\.*+?()[\]{}|^$]/.test(bare) ? undefined : pattern.replace(/\\(\W)/g, "$1");
}

function compiled(pattern: string): RegExp {
  const source = pattern
    .replaceAll("(?P<", "(?<")
    .replace(/\(\?P=(\w+)\)/g, "\\k<$1>")
    .replaceAll("\\Z", "$")
    .replaceAll("\\A", "^");
  try {
    return new RegExp(source.replace(/\\?#/g, "\\x23"));
  } catch {
    throw new Untranslatable(
      `the regular expression \`${pattern}\` is not valid in JavaScript, whose syntax mdtest uses`,
    );
  }
}

function revealPattern(message: string): Expectation {
  const rest = message.startsWith(REVEAL_START) ? message.slice(REVEAL_START.length) : message;
  if (rest === message && !/^\.[*+]/.test(message))
    throw new Untranslatable(
      `the pattern \`${message}\` does not start with \`${REVEAL_START}\` or \`.*\`, so its type cannot be extracted`,
    );
  const whole = /^(.*?)\\?"\$?$/.exec(rest)?.[1];
  const text = whole === undefined ? undefined : literalOf(whole);
  if (text !== undefined) return { kind: "revealed", text };
  return { kind: "revealed", pattern: compiled(whole ?? (rest.endsWith(".*") ? rest : `${rest}.*`)) };
}

function messagePattern({ isNote, column, message }: Expected): Expectation {
  const [, body = message, code] = /^(.*?)(?<!\s)\s*\\\[([\w-]+)\\\]\$?$/.exec(message) ?? [];
  const base = {
    kind: isNote ? "note" : "error",
    checker,
    column: isNote ? undefined : column,
    code: isNote ? undefined : code,
  } as const;
  const text = code === undefined ? undefined : literalOf(body);
  if (text !== undefined) return { ...base, text };
  return {
    ...base,
    pattern: compiled(`^${/\|/.test(body.replace(/\\./g, "")) ? `(?:${body})` : body}${code === undefined ? "" : "$"}`),
  };
}

/** Errors and notes quote mypy's messages, so they get its prefix. A revealed type applies to every checker. */
export function translate(expected: Expected, code: string): Expectation | undefined {
  const { isNote, regex, column, message } = expected;
  if (isNote && isOnceARun(regex ? message.replaceAll("\\", "") : message)) return undefined;
  if (regex) {
    const isReveal =
      isNote && (message.startsWith("Revealed") || (/^\.[*+]/.test(message) && code.includes("reveal_type")));
    return isReveal ? revealPattern(message) : messagePattern(expected);
  }
  const revealed = isNote ? revealedType(message) : undefined;
  if (revealed !== undefined) return { kind: "revealed", text: revealed };
  const parts = splitCode(message);
  return isNote
    ? { kind: "note", checker, text: parts.message.trim() }
    : { kind: "error", checker, column, code: parts.code, text: parts.message };
}

const COMMENT = /^ ?# ?([ENW])(R?):(?:(\d+):)? (.*)$/;

/** Splits a line into its code and the expectations in its comments. */
export function splitLine(line: string, commentIndex: number, regex: boolean): { code: string; expected: Expected[] } {
  const expected: Expected[] = [];
  const kept = line
    .slice(commentIndex)
    .split(/(?= # )/)
    .filter((part) => {
      const [, severity, isRegex, column, message = ""] = COMMENT.exec(part.trimEnd()) ?? [];
      if (severity === undefined) return true;
      expected.push({
        isNote: severity === "N",
        regex: regex || isRegex === "R",
        column: column ? Number(column) : undefined,
        message,
      });
      return false;
    });
  return {
    code:
      expected.length > 0
        ? [line.slice(0, commentIndex), ...kept]
            .map((part, index) => (index > 0 ? part.trim() : part.trimEnd()))
            .join("  ")
            .replace(/^ {2}(?=#)/, line.slice(0, indentOf(line)))
        : line,
    expected,
  };
}

/** Reads the lines of `out`. A file is named without its extension. */
export function parseOut(out: string, regex: boolean): (Expected & { file: string; line: number })[] {
  const lines = out.split("\n").filter((line) => line.trim() !== "");
  return lines.map((text) => {
    const [, file, line, column, severity = "", message = ""] =
      /^(.+?):(\d+):(?:(\d+):)? *(error|note|warning|E|N|W): ?(.*)$/s.exec(text.trim()) ?? [];
    if (file === undefined)
      throw new Untranslatable(
        `the expected output \`${text.trim()}\` does not have the form \`FILE:LINE: SEVERITY: MESSAGE\``,
      );
    return {
      file,
      line: Number(line),
      column: column ? Number(column) : undefined,
      isNote: /^n/i.test(severity),
      regex,
      message,
    };
  });
}
