// Sphinx's directives, which reStructuredText and MyST spell in different ways.

import { fileTitle, holdsOnlyPython, holdsPython, isPython, readBlock, readLiteral } from "./blocks.js";
import { type CodeLine, flush, type Site } from "./example.js";
import { includeCode, includeText } from "./includes/include.js";
import { includeSelection, literalSelection } from "./includes/selections.js";
import type { Markup, Reading } from "./reading.js";

export interface SphinxDirective {
  /** In lower case. */
  readonly name: string;
  readonly argument: string;
  readonly options: ReadonlyMap<string, string>;
  readonly content: readonly CodeLine[];
}

const WITH_LANGUAGE = /^(?:code-block|code|sourcecode|invisible-code-block)$/;
const OF_PYTHON = /^test(?:code|setup|cleanup)$/;
const WITHOUT_MARKUP = /^(?:testoutput|raw|math|graphviz|digraph|graph|mermaid|productionlist|toctree)$/;

/** The language of a directive's content, if that is code. An empty string means the page's default language. */
export function languageOf({ name, argument, content }: SphinxDirective, named: readonly string[]): string | undefined {
  const [word = ""] = argument.split(/\s/);
  if (name === "doctest") return "pycon";
  if (name === "code-cell") return word === "" || isPython(word.toLowerCase()) ? "ipython" : word;
  if (WITH_LANGUAGE.test(name)) return word.toLowerCase();
  if (OF_PYTHON.test(name) || named.includes(name)) return "python";
  // An extension's directive may name the language itself.
  if (isPython(word) && holdsPython(content)) return word;
  return WITHOUT_MARKUP.test(name) || name === "parsed-literal" ? "text" : undefined;
}

function readInclude({ name, argument, options }: SphinxDirective, markup: Markup, site: Site, reading: Reading): void {
  // A file such as `<isonum.txt>` comes with docutils, and contains only substitutions.
  if (argument.startsWith("<")) return;
  const isLiteral = name === "literalinclude";
  const include = {
    line: site.line,
    target: argument,
    base: "page" as const,
    selection: isLiteral ? literalSelection(options) : includeSelection(options),
  };
  if (!isLiteral && !options.has("code") && !options.has("literal")) return void includeText(include, markup, reading);
  const language = (options.get("language") ?? options.get("code"))?.toLowerCase() || undefined;
  includeCode(include, language, { ...site, title: fileTitle(options.get("caption")) }, reading);
}

/** Reads a directive. Returns false if its content is ordinary markup, which the caller must then read. */
export function readDirective(directive: SphinxDirective, markup: Markup, site: Site, reading: Reading): boolean {
  const { name, argument, options, content } = directive;
  const language = languageOf(directive, reading.options.pythonDirectives);
  const titled = { ...site, title: fileTitle(options.get("caption")) };
  const opensLiteral = markup === "rst" && argument.endsWith("::");
  if (name === "highlight") reading.highlight = argument.toLowerCase();
  else if (name === "literalinclude" || name === "include") readInclude(directive, markup, site, reading);
  else if (name === "eval-rst") reading.options.read("rst", flush(content), reading);
  else if (language === "" || language === "default") readLiteral(content, titled, reading);
  else if (language !== undefined && name !== "parsed-literal") readBlock(language, content, titled, reading);
  else if (!opensLiteral && holdsOnlyPython(content))
    reading.leaveOut(
      site,
      `the \`${name}\` directive seems to contain Python. To check it, add its name to \`format.python-directives\``,
    );
  else return false;
  return true;
}
