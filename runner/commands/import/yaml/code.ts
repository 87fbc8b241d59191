import { commentStarts } from "../../../../checker/python/comments.js";
import { lex } from "../../../../checker/python/lexer.js";
import { groupBy } from "../../../collections/collections.js";
import { asProse, asserted } from "../comments.js";
import { Untranslatable } from "../untranslatable.js";
import type { YamlCase } from "./cases.js";
import type { Expected } from "./expectations.js";
import { splitLine, translate } from "./expectations.js";

/**
 * Rewrites a file's expectations as assertions. With `keepLines`, no line is added, for messages that name
 * line numbers.
 */
export function translateCode(
  source: string,
  fromOut: readonly (Expected & { line: number })[],
  { regex, expected: replaced }: YamlCase,
  keepLines: boolean,
): string {
  const lines = source.trimEnd().split("\n");
  const lexed = lex(lines);
  const commentAt = commentStarts(lexed);
  const extra = groupBy(fromOut, ({ line }) => line);
  const beyond = fromOut.find(({ line }) => line < 1 || line > lines.length);
  if (beyond) throw new Untranslatable(`it expects a message on line ${beyond.line}, which its file does not have`);

  return lines
    .flatMap((text, index) => {
      const line = index + 1;
      const { code, expected } = splitLine(text, commentAt.get(line) ?? text.length, regex === true);
      const remark = code.indexOf("#", commentAt.get(line) ?? code.length);
      const all = [...(replaced ? [] : expected), ...(extra.get(line) ?? [])].flatMap(
        (item) => translate(item, code) ?? [],
      );
      return asserted(asProse(code, remark), line, all, lexed, keepLines);
    })
    .join("\n");
}
