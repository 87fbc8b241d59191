import { foreignCellMagic, writtenFile } from "../../../checker/python/ipython.js";
import { wordsIn } from "../../../checker/python/lexer.js";
import { LineError } from "../../errors/errors.js";
import { indentOf } from "../../text/lines.js";
import { isPythonFile } from "../places.js";
import {
  after,
  type CodeLine,
  type Example,
  fileTitle,
  isBlank,
  type Page,
  type Site,
  type Span,
  textsOf,
  withPrefix,
} from "./example.js";
import type { PageFiles } from "./includes/files.js";
import { NOT_FOLLOWED, unfollowedIn } from "./includes/unfollowed.js";
import { type Code, hasPrompt, withoutMagics } from "./sessions.js";

export type Markup = "markdown" | "mdx" | "rst";

export interface ReadingOptions {
  readonly checkers: readonly string[];
  /** The directives of extensions that hold Python. */
  readonly pythonDirectives: readonly string[];
  readonly files: PageFiles;
  /** Reads a part of the page. Each markup can hold the others. */
  read(markup: Markup, lines: readonly CodeLine[], reading: Reading): void;
}

/**
 * Undoes the changes that a reader made to see the structure of a line: expanded tabs and joined continuation lines.
 */
function asWritten(line: CodeLine): CodeLine[] {
  const indent = line.hadTabs ? indentOf(line.text) : 0;
  return [withPrefix(after(line, indent), " ".repeat(indent)), ...(line.joined ?? [])];
}

/** The state of reading one page: the examples so far, and the skip and restart comments that affect the next one. */
export class Reading {
  readonly page: Page = { examples: [], leftOut: [], faults: [], directives: [] };
  /** The words in the examples so far. */
  readonly words = new Set<string>();
  /** The language of blocks that name none, from `.. highlight::`. */
  highlight?: string;
  /** The doctest group of sessions that are in no directive. */
  sessionGroup?: string;
  /** The quotes of the docstring that is being read. */
  quotes?: string;
  #skipping?: "next" | "start";
  #restart?: Example["restart"];

  constructor(readonly options: ReadingOptions) {}

  /** Reads a comment's text. Returns whether it is one of Sybil's directives, such as `skip: next`. */
  mark(text: string): boolean {
    const clears = /^clear-namespace\s*$/.test(text);
    if (clears) this.#restart = "empty";
    const [, word, condition] = /^skip:\s*(next|start|end)\b\s*(if\b)?/.exec(text) ?? [];
    // A condition only says when the example can be run, so the example is still checked.
    if (word !== undefined && !condition) this.#skipping = word === "next" || word === "start" ? word : undefined;
    return word !== undefined || clears;
  }

  /** Resets the state, because a skip comment in one docstring does not affect the next. */
  startDocstring(quotes: string): void {
    [this.quotes, this.#restart, this.#skipping, this.highlight] = [quotes, "module", undefined, undefined];
  }

  /** Leaves out the example on these lines if a mark says so. */
  skips({ line, endLine = line }: Span): boolean {
    const mark = this.#skipping;
    if (mark) this.page.leftOut.push({ line, endLine, reason: `it is marked with \`skip: ${mark}\`` });
    if (mark === "next") this.#skipping = undefined;
    return mark !== undefined;
  }

  leaveOut({ line, endLine = line }: Span, reason: string): void {
    if (!this.skips({ line, endLine })) this.page.leftOut.push({ line, endLine, reason });
  }

  add(site: Site, code: Code | undefined): void {
    if (!code || code.lines.every(isBlank) || this.skips(site)) return;
    const written = code.shell ? undefined : writtenFile(textsOf(code.lines));
    if (written && isPythonFile(written.path))
      return void this.#addFile(site, written, code.lines.slice(written.index + 1));
    const includes = unfollowedIn(code.lines);
    const hasOwnCode = code.lines
      .filter((line) => !isBlank(line) && !line.text.startsWith("#|"))
      .some(({ text }) => !text.startsWith("%load"));
    if (includes.some(({ isPython }) => !isPython || !hasOwnCode)) return void this.leaveOut(site, NOT_FOLLOWED);
    for (const { line } of includes) this.page.leftOut.push({ line, reason: NOT_FOLLOWED, isPart: true });
    const magic = foreignCellMagic(textsOf(code.lines));
    if (magic !== undefined)
      return void this.leaveOut(site, `\`${magic}\` makes this cell something other than Python`);
    const shell = code.shell ?? site.shell;
    const lines = withoutMagics({ lines: code.lines, shell }).flatMap(asWritten);
    const inDocstring = this.quotes === undefined ? {} : { quotes: this.quotes, snapshots: undefined };
    this.page.examples.push({ ...site, ...inDocstring, lines, shell, restart: this.#restart });
    this.#restart = undefined;
    const [first, ...rest] = lines.filter((line) => !line.hidden && hasPrompt(line));
    const reason = "these `>>>` lines are inside a string in an example, so they are not checked";
    if (first) this.page.leftOut.push({ line: first.line, endLine: (rest.at(-1) ?? first).line, reason, isPart: true });
    for (const word of wordsIn(textsOf(lines).join("\n"))) this.words.add(word);
  }

  /** A cell that is saved to a file is a module of its own, and neither sees nor sets the names of other cells. */
  #addFile(site: Site, { path, appends }: { path: string; appends: boolean }, lines: readonly CodeLine[]): void {
    const title = fileTitle(path);
    const isEarlier = (one: Example): boolean => one.namespace?.kind === "file" && one.title === title;
    const earlier = appends ? this.page.examples.findLast(isEarlier)?.namespace : undefined;
    if (appends && /^\s/.test(lines.find((line) => !isBlank(line))?.text ?? ""))
      return void this.leaveOut(site, "this cell goes on inside a block of another one, so it cannot be checked alone");
    const namespace = earlier ?? { kind: "file", name: `${path}:${site.line}` };
    this.add({ ...site, title, namespace, shell: undefined }, { lines });
  }

  /** Follows an include, unless it is marked to be skipped. One that cannot be followed fails the page at its line. */
  include(span: Span, follow: () => void): void {
    if (this.skips(span)) return;
    if (this.quotes !== undefined)
      return void this.leaveOut(
        span,
        "mdtest does not follow an include in a docstring, because its path depends on the page that shows the docstring",
      );
    this.attempt(follow);
  }

  /** Reads a part of the page. A mistake in it fails the page, and the rest is still read. */
  attempt(read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      this.page.faults.push({ line: error.line, message: error.message });
    }
  }
}
