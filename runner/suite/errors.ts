import { SetupError } from "../errors/errors.js";
import { displayPath } from "../text/paths.js";
import type { Suite } from "./suite.js";

/** A malformed suite's problems as errors, for commands that do not report failed tests. */
export function errorsOf({ path, lines, problems }: Suite, cwd?: string): SetupError[] {
  return problems.map(({ line, message, hint }) => {
    const place = { file: displayPath(path, cwd), line, source: lines[line - 1] };
    return new SetupError(hint === undefined ? message : `${message}. ${hint}`, place);
  });
}
