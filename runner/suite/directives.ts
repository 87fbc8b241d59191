import { LineError } from "../errors/errors.js";
import { likelyMeant } from "../text/spelling.js";
import { checkerNames } from "./fence-info.js";
import type { Directive } from "./suite.js";

const KINDS: readonly Directive["kind"][] = ["skip", "xfail", "expect-panic", "snapshot-diagnostics", "shared"];

/** Reads the inside of an HTML comment. It is prose, and gives nothing, unless it is a directive or close to one. */
export function parseDirective(comment: string, checkers: readonly string[], line: number): Directive | undefined {
  const colon = comment.indexOf(":");
  const head = (colon < 0 ? comment : comment.slice(0, colon)).trim();
  const text = colon < 0 ? "" : comment.slice(colon + 1).trim();
  const [word = "", ...names] = head.split(/[\s,]+/);
  const kind = KINDS.find((known) => known === word);
  const namesCheckers = names.every((name) => likelyMeant(name, checkers) !== undefined);
  if (kind === undefined) {
    const meant = likelyMeant(names.length === 1 ? head : word, KINDS) ?? (namesCheckers && likelyMeant(word, KINDS));
    if (meant) throw new LineError(line, `unknown directive \`${head}\`. Did you mean \`${meant}\`?`);
    return undefined;
  }
  // "shared between the two tests" is a sentence.
  if (!namesCheckers && (colon < 0 ? kind === "shared" || kind === "skip" : names.length > 3)) return undefined;
  if (kind === "shared" && names.length > 0)
    throw new LineError(line, "`shared` takes no checkers: use `only=` on the fences");
  return { kind, line, checkers: checkerNames(names.join(","), checkers, line), text };
}
