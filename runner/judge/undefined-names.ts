import { isOfFamily } from "../../checker/codes.js";
import { indexAt } from "../../checker/project/columns.js";
import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import { importsIn } from "../../checker/python/imports.js";
import { compareText, remember } from "../collections/collections.js";
import type { Verdict } from "./verdict.js";

/** Counts the pages that use a name without defining it, which is what a prelude is for. */
export class UndefinedNames {
  readonly #pages = new Map<string, Set<string>>();
  /** The names that some page imports, and those that stand before a dot. Either may be a module. */
  readonly #modules = new Set<string>();
  readonly #dotted = new Set<string>();

  add({ item, lines }: Verdict): void {
    if (!item.suite.config.settings.format?.document) return;
    for (const { module, names } of item.sources.flat().flatMap(({ content }) => importsIn(content))) {
      if (names.length === 0) this.#modules.add(module.split(".")[0] ?? "");
    }
    for (const { file, match } of lines) {
      for (const found of match.unclaimed.filter((one) => isOfFamily("name", one, item.rules.checker.dialect))) {
        const text = file.lines[found.start.line - 1] ?? "";
        const [name] = /^[\p{L}\p{N}_]+/u.exec(text.slice(indexAt(text, found.start.column))) ?? [];
        if (name === undefined || !found.message.includes(name)) continue;
        remember(this.#pages, name, () => new Set()).add(item.suite.path);
        if (text.includes(`${name}.`)) this.#dotted.add(name);
      }
    }
  }

  notices(): string[] {
    const common = [...this.#pages]
      .filter(([, pages]) => pages.size > 1)
      .sort(([a, x], [b, y]) => y.size - x.size || compareText(a, b));
    return common.slice(0, 3).map(([name, { size }]) => {
      const line = this.#modules.has(name) || this.#dotted.has(name) ? `import ${name}` : `from … import ${name}`;
      const more = this.#modules.has(name) || STANDARD_MODULES.has(name) ? "" : ", or however it is made";
      return `\`${name}\` is undefined on ${size} pages. If they take it for granted, give it in mdtest.toml, as in: prelude = "${line}"${more}`;
    });
  }
}
