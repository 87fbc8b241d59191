/** Text that Markdown shows as it is, on one line. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~#$!@]/g, "\\$&").replace(/\s+/g, (space) => (space.includes("\n") ? " " : space));
}

/** A fenced block, with a fence longer than any run of backticks in it. */
export function fenced(text: string, info: string = ""): string {
  const longest = (text.match(/`{3,}/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2);
  const marks = "`".repeat(longest + 1);
  return `${marks}${info}\n${text === "" ? "" : `${text}\n`}${marks}`;
}

export function markdownTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const row = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell) => escapeMarkdown(String(cell))).join(" | ")} |`;
  return [row(header), `| --- |${" ---: |".repeat(header.length - 1)}`, ...rows.map(row)].join("\n");
}
