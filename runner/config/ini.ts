import { LineError } from "../errors/errors.js";

export type IniSections = Map<string, Map<string, string>>;

/** Reads INI text as Python's `configparser` does. Keys before the first header go into the section `implied`. */
export function parseIni(lines: readonly string[], implied: string): IniSections {
  const sections = new Map([[implied, new Map<string, string>()]]);
  let current = sections.get(implied);
  let last: { key: string; indent: number } | undefined;
  for (const [index, line] of lines.entries()) {
    if (/^\s*([#;]|$)/.test(line)) continue;
    const indent = line.search(/\S/);
    const header = /^\s*\[(.+)\]/.exec(line)?.[1];
    const [, key, value = ""] = /^([^=:]+)[=:](.*)$/.exec(line) ?? [];
    if (last && indent > last.indent) {
      current?.set(last.key, `${current.get(last.key)}\n${line.trim()}`);
    } else if (header !== undefined) {
      current = sections.get(header) ?? new Map();
      sections.set(header, current);
      last = undefined;
    } else if (key !== undefined) {
      last = { key: key.trim().toLowerCase(), indent };
      current?.set(last.key, value.trim());
    } else {
      throw new LineError(index + 1, "expected `key = value` or a [section]");
    }
  }
  return sections;
}
