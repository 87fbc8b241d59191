/** The parts of a Markdown document that can matter to a suite. Lines count from 1. */
export type Block = { readonly line: number; readonly endLine: number } & (
  | { readonly kind: "heading"; readonly depth: number; readonly title: string }
  | { readonly kind: "fence"; readonly info: string; readonly lines: readonly string[]; readonly closed: boolean }
  | { readonly kind: "html"; readonly text: string }
  /** Code that is indented instead of fenced, and that holds a `#`. */
  | { readonly kind: "indented"; readonly lines: readonly string[] }
);

/** The title of a line such as `## Title ##`, in its source text. */
export function atxTitle(line: string): string {
  const text = line.replace(/^ *#+/, "").trimEnd();
  let end = text.length;
  while (text[end - 1] === "#") end--;
  return (text[end - 1] === " " || text[end - 1] === "\t" ? text.slice(0, end) : text).trim();
}

const ADMONITION = /^( *)(?:!!!|\?\?\?\+?) +[\w"]|^( *)===[!+]? +"/;

/** The number of lines of YAML or TOML front matter. */
export function frontMatterLength(lines: readonly string[]): number {
  const mark = lines[0]?.trimEnd();
  // Without a key on the next line, this is a horizontal rule.
  if ((mark !== "---" && mark !== "+++") || !/^(\w[\w .-]*[:=]|\[|---|\+\+\+)/.test(lines[1] ?? "")) return 0;
  const end = lines.findIndex((line, index) => index > 0 && (line.trimEnd() === mark || line === "..."));
  return end < 0 || lines.slice(0, end).some((line) => /^(```|~~~)/.test(line)) ? 0 : end + 1;
}

/** MkDocs indents the body of a `!!! note` or a tab by four spaces, which is how CommonMark nests in a list item. */
export function admonitionAsListItem(line: string): string {
  const found = ADMONITION.exec(line);
  return found ? `${found[1] ?? found[2]}-   note` : line;
}
