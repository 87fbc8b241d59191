import { createHighlighterCore, type ThemedToken } from "shiki/core";
import { createOnigurumaEngine } from "shiki/engine/oniguruma";
import { visible } from "../../../checker/drawing/visible.js";
import { isChecked } from "../../suite/document/blocks.js";
import { indentOf } from "../../text/lines.js";
import { drawRemarks, type LineNotes } from "./annotations.js";
import { type Html, html } from "./html.js";

const GRAMMARS: Readonly<Record<string, "python" | "toml" | "json">> = {
  py: "python",
  pyi: "python",
  toml: "toml",
  ipynb: "json",
  json: "json",
};
const THEMES = { light: "github-light-default", dark: "github-dark-default" } as const;

/** Draws a fence whose content starts on Markdown line `first`. */
export type CodeDrawer = (
  lines: readonly string[],
  language: string,
  first: number,
  notes: ReadonlyMap<number, LineNotes>,
) => Html;

function bareCode(text: string, notes: LineNotes | undefined): string {
  if (!notes?.hidden.length) return text;
  const characters = text.split("");
  for (const { fromEnd, length } of notes.hidden)
    characters.fill("", text.length - fromEnd, text.length - fromEnd + length);
  return characters.join("").trimEnd();
}

export function drawToken({ content, htmlStyle }: ThemedToken): Html {
  const style = Object.entries(htmlStyle ?? {}).map(([name, value]) => `${name}:${value}`);
  return content.trim() === "" || style.length === 0
    ? html`${content}`
    : html`<span style="${style.join(";")}">${visible(content)}</span>`;
}

/** Splits code into colored tokens, line by line. */
export type Tokenizer = (code: string, language: string) => ThemedToken[][];

export async function loadTokenizer(): Promise<Tokenizer> {
  const highlighter = await createHighlighterCore({
    // Each is imported by name, so that the bundle holds no others.
    themes: [import("shiki/themes/github-light-default.mjs"), import("shiki/themes/github-dark-default.mjs")],
    langs: [import("shiki/langs/python.mjs"), import("shiki/langs/toml.mjs"), import("shiki/langs/json.mjs")],
    engine: createOnigurumaEngine(import("shiki/wasm")),
  });
  return (code, language) =>
    highlighter.codeToTokens(code, {
      lang: GRAMMARS[language] ?? (isChecked(language.toLowerCase()) ? "python" : "text"),
      themes: THEMES,
      defaultColor: false,
      cssVariablePrefix: "--",
      tokenizeMaxLineLength: 2000,
    }).tokens;
}

export function codeDrawer(tokenize: Tokenizer): CodeDrawer {
  return (lines, language, first, notes) => {
    const rows = lines.map((text, index) => {
      const own = notes.get(first + index);
      return { own, code: bareCode(text, own), wasBlank: text.trim() === "" };
    });
    const tokens = tokenize(rows.map(({ code }) => code).join("\n"), language);
    const drawn = rows.map(({ own, code, wasBlank }, index) => {
      const { beside = [], below = [] } = own ? drawRemarks(own) : {};
      // A line that held nothing but assertions.
      if (code === "" && !wasBlank && beside.length + below.length === 0) return undefined;
      const remarks =
        below.length > 0 && html`<span class="remarks" style="--indent:${indentOf(code)}ch">${below}</span>`;
      return html`<span class="line"><span class="text">${tokens[index]?.map(drawToken)}\n</span>${beside}</span>${remarks}`;
    });
    return html`<pre tabindex="0"><code>${drawn}</code></pre>`;
  };
}
