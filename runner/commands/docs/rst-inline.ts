import type { PhrasingContent } from "mdast";

const MARKUP = new RegExp(
  String.raw`(?<![\p{L}\p{N}\\])(?:\x60\x60(?<literal>\S.{0,1000}?)\x60\x60(?!\x60)|\*\*(?<strong>\S.{0,1000}?)\*\*|\*(?<emphasis>[^\s*][^*]*?)\*|` +
    String.raw`(?::(?<role>[\w:+.-]{1,100}):)?\x60(?<quoted>[^\s\x60][^\x60]*)\x60(?<link>__?)?)(?![\p{L}\p{N}])`,
  "gsu",
);
/** The roles whose text is prose. Any other names something in code. */
const PROSE_ROLES = ["ref", "doc", "term", "abbr", "emphasis", "guilabel", "menuselection"];

function text(value: string): PhrasingContent {
  return { type: "text", value: value.replace(/\\(.)/gs, "$1") };
}

function phraseOf({
  literal,
  strong,
  emphasis,
  role = "",
  quoted = "",
  link,
}: Record<string, string | undefined>): PhrasingContent {
  if (literal !== undefined) return { type: "inlineCode", value: literal };
  if (strong !== undefined) return { type: "strong", children: [text(strong)] };
  if (emphasis !== undefined) return { type: "emphasis", children: [text(emphasis)] };
  const [, title = quoted, target] = /^([^<]*)<([^<]*)>$/.exec(quoted) ?? [];
  const label = title.trim() || (target ?? "");
  if (link && target !== undefined) return { type: "link", url: target.replace(/\s/g, ""), children: [text(label)] };
  if (link || PROSE_ROLES.includes(role)) return text(label);
  // Sphinx shows only the last part of a name that starts with a tilde.
  return { type: "inlineCode", value: role === "" ? quoted : label.replace(/^~.*\.|^[~!.]/, "") };
}

/** The text of a paragraph or a title of reStructuredText. */
export function rstPhrases(source: string): PhrasingContent[] {
  const phrases: PhrasingContent[] = [];
  let done = 0;
  for (const { 0: all, index, groups = {} } of source.matchAll(MARKUP)) {
    phrases.push(text(source.slice(done, index)), phraseOf(groups));
    done = index + all.length;
  }
  return [...phrases, text(source.slice(done))];
}
