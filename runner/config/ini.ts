import { remember } from "../collections/collections.js";
import { LineError } from "../errors/errors.js";
import { indentOf } from "../text/lines.js";

export type IniSections = Readonly<Record<string, Readonly<Record<string, string>>>>;

/** Reads INI text as Python's `configparser` does. Keys before the first header go into the section `implied`. */
export function parseIni(lines: readonly string[], implied: string): IniSections {
  const sections = new Map<string, Map<string, string>>();
  let header = implied;
  let last: { key: string; indent: number } | undefined;
  const current = (): Map<string, string> => remember(sections, header, () => new Map());
  for (const [index, line] of lines.entries()) {
    if (/^\s*([#;]|$)/.test(line)) continue;
    const indent = indentOf(line);
    const opened = /^\s*\[(.+)\]/.exec(line)?.[1];
    const [, key, value = ""] = /^([^=:]+)[=:](.*)$/.exec(line) ?? [];
    if (last && indent > last.indent) {
      current().set(last.key, `${current().get(last.key)}\n${line.trim()}`);
    } else if (opened !== undefined) {
      [header, last] = [opened, undefined];
      current();
    } else if (key !== undefined) {
      last = { key: key.trim().toLowerCase(), indent };
      current().set(last.key, value.trim());
    } else {
      throw new LineError(index + 1, "expected `key = value` or a [section]");
    }
  }
  const defaults = sections.get("DEFAULT") ?? [];
  sections.delete("DEFAULT");
  return Object.fromEntries(
    [...sections].map(([name, section]) => [name, Object.fromEntries([...defaults, ...section])]),
  );
}
