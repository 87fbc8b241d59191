// Decides which tool a file's marks were written for. The marks of other files have no say in that.

import path from "node:path";
import { covers } from "../../../checker/settings/files.js";
import type { Config } from "../../config/config.js";
import { type Candidate, isCheckerText, toolShownBy } from "./candidates.js";
import type { ProjectTools } from "./project-tool.js";
import {
  CONFORMANCE,
  MARK_TOOLS,
  type MarkTool,
  MYPY_MESSAGES,
  MYPY_SCRIPT,
  MYPY_TESTING,
  PYTEST_PYRIGHT,
} from "./tools.js";

export interface ToolChoice {
  readonly tool?: MarkTool;
  /** Set if neither a setting nor the file settles it, so that it depends on what the project declares. */
  readonly isInferred?: boolean;
}

/** What a configuration says about one file. */
export interface MarkSettings {
  readonly tool?: MarkTool;
  /** The names of the configured checkers. */
  readonly checkers?: readonly string[];
}

export function markSettingsOf(file: string, { settings, folder, configured }: Config): MarkSettings {
  const [name] =
    Object.entries(settings.format?.marks ?? {}).find(([, patterns = []]) =>
      patterns.some((pattern) => covers(path.resolve(folder, pattern), file)),
    ) ?? [];
  return {
    tool: MARK_TOOLS.find((tool) => tool.name === name),
    checkers: configured.map(({ checker }) => checker.name),
  };
}

/** The conformance suite quotes the specification in comments. */
const SPECIFICATION_QUOTE = /^# > \w.*\n# > \w/m;

/** A checker's message starts with a capital or a quote. Such a text is never taken for a remark, which always passes. */
function toolByWording(text: string, errors: readonly Candidate[], checkers: readonly string[]): MarkTool {
  const mayBeMessage = ({ body, isOnReveal }: Candidate): boolean =>
    isOnReveal || /^["'A-Z]/.test(body) || isCheckerText(body);
  if (!errors.some(mayBeMessage) || SPECIFICATION_QUOTE.test(text)) return CONFORMANCE;
  return [MYPY_SCRIPT, PYTEST_PYRIGHT].find(({ checker = "" }) => checkers.includes(checker)) ?? MYPY_SCRIPT;
}

export function chooseTool(
  file: string,
  text: string,
  candidates: readonly Candidate[],
  project: ProjectTools,
  { tool: set, checkers = [] }: MarkSettings,
): ToolChoice {
  const shown = toolShownBy(text, candidates);
  const errors = candidates.filter(({ letter, hasColon, isAlone }) => letter === "E" && hasColon && !isAlone);
  // Only the conformance suite gives a meaning to a file without marks.
  if (set && (shown || errors.length > 0 || set === CONFORMANCE))
    return { tool: shown === MYPY_TESTING && set === MYPY_MESSAGES ? shown : set };
  if (errors.length === 0) return { tool: shown };
  if (!shown) return { tool: project.declaredFor(file) ?? toolByWording(text, errors, checkers), isInferred: true };
  // A project's script searches for part of a message, which may also end in a code.
  if (shown !== MYPY_MESSAGES || candidates.some(({ letter }) => letter !== "E")) return { tool: shown };
  return { tool: project.declaredFor(file) === MYPY_SCRIPT ? MYPY_SCRIPT : shown, isInferred: true };
}
