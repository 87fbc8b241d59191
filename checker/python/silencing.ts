// The comments that switch a checker off for a whole file, and so for a whole example.

import { lex } from "./lexer.js";

interface Switch {
  readonly pattern: RegExp;
  /** Those that obey it. */
  readonly dialects: readonly string[];
  /** Whether it also counts after the first line of code. */
  readonly isAnywhere?: boolean;
  /** Whether it is only about the code, if that follows on the next line. */
  readonly needsGap?: boolean;
}

const SWITCHES: readonly Switch[] = [
  { pattern: /^#\s*type:\s*ignore\s*$/, dialects: ["pyrefly"], needsGap: true },
  { pattern: /^#\s*type:\s*ignore(?![\w[-])/, dialects: ["ty", "mypy", "zuban"] },
  { pattern: /^#\s*type:\s*ignore(?![\w-])/, dialects: ["pyright"] },
  { pattern: /^#\s*ty:\s*ignore(?!\s*\[|[\w-])/, dialects: ["ty"] },
  { pattern: /^#\s*zuban:\s*ignore(?!\s*\[|[\w-])/, dialects: ["zuban"] },
  { pattern: /^#\s*pyrefly:\s*ignore-errors(?!\s*\[|[\w-])/, dialects: ["pyrefly"] },
  {
    pattern: /^# mypy: (?:.*,)?\s*ignore[-_]errors\s*(?:=\s*(?:[Tt]rue|yes|on|1)\s*)?(?:,|$)/,
    dialects: ["mypy", "zuban"],
    isAnywhere: true,
  },
  { pattern: /^#\s*(?:ruff|flake8)\s*:\s*noqa(?!\s*:|\w)/i, dialects: ["ruff"], isAnywhere: true },
];

/** The comment that keeps a checker from reporting anything in this code, if there is one. */
export function silencingComment(content: string, dialect: string = ""): string | undefined {
  const own = SWITCHES.filter(({ dialects }) => dialects.includes(dialect));
  const lines = content.split("\n");
  const firstCode = lines.findIndex((text) => /^\s*[^\s#]/.test(text));
  if (firstCode < 0) return undefined;
  const found = lex(lines).comments.find(({ line }) =>
    own.some(
      ({ pattern, isAnywhere, needsGap }) =>
        (isAnywhere || line + (needsGap ? 1 : 0) <= firstCode) && pattern.test(lines[line - 1] ?? ""),
    ),
  );
  return found && lines[found.line - 1]?.trim();
}
