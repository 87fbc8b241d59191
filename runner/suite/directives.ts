import { LineError } from "../errors/errors.js";
import { likelyMeant } from "../text/spelling.js";
import { DIRECTIVES } from "./directive-table.js";
import { looksLikeCondition, parseSelectors, splitSelectors } from "./selectors.js";
import type { Directive } from "./suite.js";

const KINDS = Object.keys(DIRECTIVES) as Directive["kind"][];
/** Too many words are close to `api`. */
const LONG_KINDS = KINDS.filter((kind) => kind !== "api");

/** Whether the words after a directive's name are meant as checkers or version conditions. */
function isSelection(words: readonly string[], checkers: readonly string[]): boolean {
  const isChecker = (word: string): boolean => likelyMeant(word, checkers) !== undefined;
  const subjectOf = (word: string): string => /^[a-z_-]*/i.exec(word)?.[0] ?? "";
  const isCondition = (word: string): boolean =>
    looksLikeCondition(word) && likelyMeant(subjectOf(word), [...checkers, "python", "mode"]) !== undefined;
  return words.every(isChecker) || words.some(isCondition) || looksLikeCondition(words.slice(0, 2).join(" "));
}

function refuseMisspelt(head: string, namesCheckers: boolean, isPackage: boolean, line: number): void {
  const [word = "", ...names] = splitSelectors(head);
  // Two words may be one directive with a space in place of its hyphen.
  const meant =
    likelyMeant(names.length === 1 ? head : word, LONG_KINDS) ?? (namesCheckers && likelyMeant(word, LONG_KINDS));
  if (head === "API" && isPackage) throw new LineError(line, "unknown directive `API`. Did you mean `api`?");
  if (meant) throw new LineError(line, `unknown directive \`${head}\`. Did you mean \`${meant}\`?`);
}

/** "api changes below" and "api: see the manual" are prose. */
function apiDirective(names: readonly string[], text: string, line: number): Directive | undefined {
  if (names.length > 1 || /\s/.test(text)) return undefined;
  if (names.length === 0 && /^\p{ID_Continue}+(?:\.\p{ID_Continue}+)*$/u.test(text))
    return { kind: "api", line, checkers: [], text };
  throw new LineError(
    line,
    "`api` needs a colon and the name under which a package is imported, as in `<!-- api: my_package -->`",
  );
}

/** Parses the text of an HTML comment. Returns undefined for prose, and throws for a misspelt directive. */
export function parseDirective(comment: string, checkers: readonly string[], line: number): Directive | undefined {
  const colon = comment.indexOf(":");
  const head = (colon < 0 ? comment : comment.slice(0, colon)).trim();
  const text = colon < 0 ? "" : comment.slice(colon + 1).trim();
  const [word = "", ...names] = splitSelectors(head);
  const kind = KINDS.find((known) => known === word);
  const namesCheckers = isSelection(names, checkers);
  if (kind === undefined) {
    refuseMisspelt(head, namesCheckers, /^[a-z_][\w.]*$/.test(text), line);
    return undefined;
  }
  if (kind === "api") return apiDirective(names, text, line);
  // "shared between the two tests" is a sentence.
  if (!namesCheckers && (colon < 0 ? kind === "shared" || kind === "skip" : names.length > 3)) return undefined;
  if (kind === "shared" && names.length > 0)
    throw new LineError(
      line,
      "`shared` takes no checkers. To limit a code block to some checkers, add `only=` after its language",
    );
  return { kind, line, checkers: parseSelectors(names.join(","), checkers, line), text };
}
