// Sphinx's directives, which reStructuredText and MyST spell in different ways.

import { unique } from "../../collections/collections.js";
import { holdsOnlyPython, isPython, parsesAsCode, readBlock, readLiteral } from "./blocks.js";
import { type Doctest, fileTitle, flush, isBlank, type Site } from "./example.js";
import { DEFAULT_GROUP } from "./groups.js";
import { includeCode, includeText } from "./includes/include.js";
import { includeSelection, literalSelection, WHOLE } from "./includes/selections.js";
import { isNoPage, NOT_FOLLOWED } from "./includes/unfollowed.js";
import type { WithOptions } from "./options.js";
import type { Markup, Reading } from "./reading.js";

export interface SphinxDirective extends WithOptions {
  /** In lower case. */
  readonly name: string;
  readonly argument: string;
}

const PHASES = new Map<string, Doctest["phase"]>([
  ["testsetup", "setup"],
  ["doctest", "test"],
  ["testcode", "test"],
  ["testcleanup", "cleanup"],
]);
const WITH_LANGUAGE = /^(?:code-block|code|sourcecode|invisible-code-block)$/;
/** Sphinx's `testoutput`, and the like in extensions. */
const OUTPUT = /^(?:test|code-|jupyter-|cell-)?output$/;
const WITHOUT_MARKUP = /^(?:raw|math|graphviz|digraph|graph|mermaid|productionlist|toctree|index)$/;

/** These only mention the file in their argument. */
const NAMES_A_FILE =
  /^(?:admonition|describe|dropdown|object|program|rubric|sidebar|topic|card|(?:\w+-)*tab(?:-item)?)$/;

/** The language of a directive's content, if that is code. An empty string means the page's default language. */
export function languageOf({ name, argument, content }: SphinxDirective, named: readonly string[]): string | undefined {
  const [word = ""] = argument.split(/\s/);
  if (name === "doctest") return "pycon";
  if (name === "code-cell") return word === "" || isPython(word.toLowerCase()) ? "ipython" : word;
  if (WITH_LANGUAGE.test(name)) return word.toLowerCase();
  if (PHASES.has(name) || named.includes(name)) return "python";
  // An extension's directive may name the language itself.
  if (isPython(word) && parsesAsCode(content)) return word;
  return WITHOUT_MARKUP.test(name) || name === "parsed-literal" ? "text" : undefined;
}

function doctestOf({ name, argument }: SphinxDirective): Doctest | undefined {
  const phase = PHASES.get(name);
  return phase && { phase, groups: unique(argument.split(",").map((group) => group.trim() || DEFAULT_GROUP)) };
}

/** Whether an extension's directive takes Python or more of the page from a file, as `plot` and `mdinclude` do. */
function includesFile({ name, argument, options, content }: SphinxDirective): boolean {
  // The content of a `plot` that names a file is its caption.
  if (NAMES_A_FILE.test(name) || isNoPage(argument) || (name !== "plot" && !content.every(isBlank))) return false;
  const paths = [argument, options.get("file") ?? "", options.get("path") ?? ""];
  return (
    (name.includes("include") && argument !== "") || paths.some((text) => /^\S+\.(?:py|ipynb)(?: \w+)?$/.test(text))
  );
}

function readInclude(directive: SphinxDirective, markup: Markup, site: Site, reading: Reading): void {
  const { name, argument, options, optionLines } = directive;
  // A file such as `<isonum.txt>` comes with docutils, and contains only substitutions.
  if (argument.startsWith("<")) return;
  const isLiteral = name === "literalinclude";
  const include = {
    line: site.line,
    target: argument,
    base: "page" as const,
    selection: isLiteral ? literalSelection(options) : includeSelection(options),
    additions: { before: optionLines.get("prepend"), after: optionLines.get("append") },
  };
  if (!isLiteral && !options.has("code") && !options.has("literal")) return void includeText(include, markup, reading);
  const language = (options.get("language") ?? options.get("code"))?.toLowerCase() || undefined;
  includeCode(
    include,
    language === "default" ? undefined : language,
    { ...site, title: fileTitle(options.get("caption")) },
    reading,
  );
}

/** Reads a directive. Returns false if its content is ordinary markup, which the caller must then read. */
export function readDirective(directive: SphinxDirective, markup: Markup, site: Site, reading: Reading): boolean {
  const { name, argument, options, content } = directive;
  const language = languageOf(directive, reading.options.pythonDirectives);
  const titled = { ...site, title: fileTitle(options.get("caption")), doctest: doctestOf(directive) };
  const loaded = name === "code-cell" ? options.get("load") : undefined;
  if (OUTPUT.test(name) && reading.quotes === undefined) return true;
  const opensLiteral = markup === "rst" && argument.endsWith("::");
  if (name === "highlight") reading.highlight = argument.toLowerCase();
  else if (name === "literalinclude" || name === "include") readInclude(directive, markup, site, reading);
  else if (loaded !== undefined)
    includeCode({ line: site.line, target: loaded, base: "page", selection: WHOLE }, language, titled, reading);
  else if (includesFile(directive)) reading.leaveOut(site, NOT_FOLLOWED);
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
