// The comments that switch a checker off for a whole file, and so for a whole example.

import { leadingDirective } from "./ignore-comments.js";
import { lex } from "./lexer.js";

interface Switch {
  matches(line: string): boolean;
  /** The checkers that obey it. */
  readonly dialects: readonly string[];
  /** Whether it also counts after the first line of code. */
  readonly isAnywhere?: boolean;
  /** Set if it needs a line between itself and the code. Without one it covers only the next line. */
  readonly needsGap?: boolean;
}

/** Matches `# tool: keyword`, unless the text after the keyword matches `except`. */
function directive(tool: string, keyword: string, except?: RegExp): Switch["matches"] {
  return (line) => {
    const found = leadingDirective(line, keyword);
    return found?.tool === tool && !except?.test(found.afterKeyword);
  };
}

const CODES = /^\s*\[/;
const MYPY_IGNORE_ERRORS = /^# mypy: (?:.*,)?\s*ignore[-_]errors\s*(?:=\s*(?:[Tt]rue|yes|on|1)\s*)?(?:,|$)/;
const BARE_NOQA = /^#\s*(?:ruff|flake8)\s*:\s*noqa(?!\s*:|\w)/i;

const SWITCHES: readonly Switch[] = [
  { matches: directive("type", "ignore", /\S/), dialects: ["pyrefly"], needsGap: true },
  { matches: directive("type", "ignore", /^\[/), dialects: ["ty", "mypy", "zuban"] },
  { matches: directive("type", "ignore"), dialects: ["pyright"] },
  { matches: directive("ty", "ignore", CODES), dialects: ["ty"] },
  { matches: directive("zuban", "ignore", CODES), dialects: ["zuban"] },
  { matches: directive("pyrefly", "ignore-errors", CODES), dialects: ["pyrefly"] },
  { matches: (line) => MYPY_IGNORE_ERRORS.test(line), dialects: ["mypy", "zuban"], isAnywhere: true },
  { matches: (line) => BARE_NOQA.test(line), dialects: ["ruff"], isAnywhere: true },
];

/** The comment that keeps a checker from reporting anything in this code, if there is one. */
export function silencingComment(content: string, dialect: string = ""): string | undefined {
  const own = SWITCHES.filter(({ dialects }) => dialects.includes(dialect));
  const lines = content.split("\n");
  const firstCode = lines.findIndex((text) => /^\s*[^\s#]/.test(text));
  if (firstCode < 0) return undefined;
  const found = lex(lines).comments.find(({ line }) =>
    own.some(
      ({ matches, isAnywhere, needsGap }) =>
        (isAnywhere || line + (needsGap ? 1 : 0) <= firstCode) && matches(lines[line - 1] ?? ""),
    ),
  );
  return found && lines[found.line - 1]?.trim();
}
