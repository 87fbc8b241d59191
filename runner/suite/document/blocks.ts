// Decides which blocks of code are examples, in any markup.

import { isSurelyPython, likenessOf } from "../../../checker/python/likeness.js";
import { likelyMeant } from "../../text/spelling.js";
import { type CodeLine, dedented, type Site, textsOf } from "./example.js";
import { isList, isOutput, isOutputOf } from "./output.js";
import type { Reading } from "./reading.js";
import { hasPrompt, pythonIn, sessionIn } from "./sessions.js";

const PYTHON = /^(?:py|python|py3|python3|ipython3?)$/;
const SESSION = /^(?:pycon3?|pyconsole|python-console|python-repl|py-repl|doctest)$/;
const OUTPUT = /output|traceback|^py3?tb$/;

export function isPython(language: string): boolean {
  return PYTHON.test(language);
}

export function parsesAsCode(block: readonly CodeLine[]): boolean {
  return isSurelyPython(textsOf(dedented(block)));
}

/** Whether a block that is not marked as Python has code that is worth checking. */
export function holdsPython(block: readonly CodeLine[]): boolean {
  return !isList(block) && parsesAsCode(block) && !isOutput(block);
}

/**
 * A stricter `holdsPython` for a block that could also be markup, where a list item such as `#.` would parse as a
 * Python comment.
 */
export function holdsOnlyPython(block: readonly CodeLine[]): boolean {
  return !block.some(({ text }) => /^\s*#[.)]\s/.test(text)) && holdsPython(block);
}

/** Whether a block in this language can be an example. */
export function isChecked(language: string): boolean {
  return isPython(language) || SESSION.test(language);
}

function otherLanguage(language: string, block: readonly CodeLine[], site: Site, reading: Reading): void {
  const isSession = block.some(hasPrompt);
  // doctest runs the sessions in a docstring regardless of the markup around them.
  if (isSession && (language === "" || reading.quotes !== undefined)) return void reading.add(site, sessionIn(block));
  if (isSession)
    return void reading.leaveOut(
      site,
      `this interactive session is in a \`${language}\` block. To check it, change the language to \`pycon\``,
    );
  const mayBePython = language === "" || language.includes("py") || likelyMeant(language, ["python"], 2) !== undefined;
  if (!mayBePython || !parsesAsCode(block) || reading.skips(site)) return;
  if (OUTPUT.test(language) || !holdsPython(block) || isOutputOf(reading.page.examples.at(-1), block, site)) return;
  const fault = language === "" ? "has no language" : `has the language \`${language}\``;
  reading.leaveOut(site, `this block looks like Python, but ${fault}. To check it, set the language to \`python\``);
}

/** Reads a block whose language is given, in lower case. */
export function readBlock(language: string, block: readonly CodeLine[], site: Site, reading: Reading): void {
  if (isPython(language)) {
    reading.add(language.startsWith("ipython") ? { ...site, shell: "ipython" } : site, pythonIn(block));
  } else if (!SESSION.test(language)) otherLanguage(language, block, site, reading);
  else if (block.some(hasPrompt)) reading.add(site, sessionIn(block));
  else if (holdsPython(block))
    reading.leaveOut(
      site,
      "this block is marked as an interactive session, but has no `>>>` prompt. To check it, change the language to `python`",
    );
}

/**
 * Reads a block of reStructuredText that has no language. Unless the page sets a default language, Sphinx tries to
 * highlight such a block as Python, but authors also use these blocks for commands, output and settings.
 */
export function readLiteral(block: readonly CodeLine[], site: Site, reading: Reading): void {
  const { highlight = "default", page, words } = reading;
  const code = pythonIn(block);
  if (code.shell && block.find(({ text }) => text.trim() !== "") === block.find(hasPrompt))
    return void reading.add(site, code);
  const likeness = likenessOf(textsOf(code.lines), words);
  const isDeclared = isPython(highlight);
  const isSure = likeness === "code" || likeness === "fragment";
  const isLikely = (likeness === "setting" || likeness === "doubtful") && page.examples.length > 0;
  const isWanted = isDeclared ? likeness !== "other" : highlight === "default" && (isSure || isLikely);
  if (isWanted) reading.add(site, code);
  else if (block.some(hasPrompt)) reading.add(site, sessionIn(block));
  else if (isList(block) || isOutput(block)) reading.skips(site);
  else if (isDeclared)
    reading.leaveOut(
      site,
      "this block does not look like Python, although Python is the page's default language. If it is Python, use `.. code-block:: python`",
    );
  else if (highlight !== "default") {
    if (isSure)
      reading.leaveOut(
        site,
        `this block looks like Python, but the page's default language is \`${highlight}\`. To check it, use \`.. code-block:: python\``,
      );
  } else if (likeness !== "other")
    reading.leaveOut(site, "this block may not be Python. If it is, use `.. code-block:: python`");
}
