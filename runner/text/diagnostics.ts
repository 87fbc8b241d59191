import type { Diagnostic } from "../../checker/checker.js";

/** A diagnostic with each of its texts rewritten. */
export function mapTexts(
  diagnostic: Diagnostic,
  map: (text: string) => string,
  path: string = diagnostic.path,
): Diagnostic {
  const { message, revealed, rendered } = diagnostic;
  const texts = { message: map(message), revealed: revealed && map(revealed), rendered: rendered && map(rendered) };
  const isSame = texts.message === message && texts.revealed === revealed && texts.rendered === rendered;
  return isSame && path === diagnostic.path ? diagnostic : { ...diagnostic, path, ...texts };
}
