import type { Diagnostic } from "../../checker/checker.js";

/** A diagnostic with each of its texts rewritten. */
export function mapTexts(
  diagnostic: Diagnostic,
  map: (text: string) => string,
  path: string = diagnostic.path,
): Diagnostic {
  const { message, revealed, rendered } = diagnostic;
  return {
    ...diagnostic,
    path,
    message: map(message),
    revealed: revealed && map(revealed),
    rendered: rendered && map(rendered),
  };
}
