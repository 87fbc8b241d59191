/** Whether a file has a PEP 723 header, which gives it settings of its own. */
export function isScript(content: string): boolean {
  return content.includes("# /// script");
}

/** The lines of a file, from 1, between the first and the last line of its PEP 723 header. They hold TOML. */
export function headerLines(lines: readonly string[]): Set<number> {
  const first = lines.indexOf("# /// script") + 1;
  if (first === 0) return new Set();
  const after = lines.findIndex((text, index) => index >= first && !/^#(?: |$)/.test(text));
  const count = lines.slice(first, after < 0 ? undefined : after).lastIndexOf("# ///");
  return new Set(Array.from({ length: Math.max(0, count) }, (_, index) => first + 1 + index));
}
