import { messageOf } from "../../errors/errors.js";
import { suggest } from "../../text/spelling.js";
import { type Assertion, type Expectation, joinCodes } from "./assertion.js";
import { type NearMiss, nearMiss } from "./near-miss.js";

export interface Syntax {
  readonly checkers: readonly string[];
  /** The modes in which the test runs. */
  readonly modes?: readonly string[];
  readonly unquotedMessages?: boolean;
  /**
   * Set for text that was not written for mdtest. A comment is then reported as malformed only if it clearly looks like
   * an assertion.
   */
  readonly lenient?: boolean;
  /** For a Python file that is checked in place: the other tools' assertions that were found in it. */
  readonly marks?: readonly Assertion[];
}

export interface ParsedComment {
  readonly assertions: readonly Assertion[];
  readonly problem?: string;
}

type Body = Omit<Expectation, "kind"> & { readonly end: number };

const HEAD =
  /#[ \t]*(?:([a-z][\w-]*)-)?(revealed|error|snapshot|note)(\?)?(?:\(([\w-]+)\))?(\?)?[ \t]*(:[ \t]*|(?=#|$))/y;
const PRAGMA = /#[ \t]*(?:noqa\b|[a-z]+:[ \t]*(?:ignore|skip|no\b|disable))/y;
const COLUMN_AND_CODES = /(?:(\d+)[ \t]*)?(?:\[([ \t]*[^\]\s]+[ \t]*|[^\]|]*\|[^\]]*)\][ \t]*)?/y;
const END = /[ \t]*(?:#|$)/y;

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

function untilHash(text: string, from: number): number {
  const hash = text.indexOf("#", from);
  return from + text.slice(from, hash < 0 ? undefined : hash).trimEnd().length;
}

/** A type runs to the next `#` that is outside its quotes. */
function endOfType(text: string, from: number): number {
  const marks = /["'#]/g;
  const unclosed = new Set<string>();
  for (let found = matchAt(marks, text, from); found; ) {
    if (found[0] === "#") return from + text.slice(from, found.index).trimEnd().length;
    let index = unclosed.has(found[0]) ? text.length : found.index + 1;
    while (index < text.length && text[index] !== found[0]) index += text[index] === "\\" ? 2 : 1;
    // A quote that is never closed is an ordinary character.
    if (index >= text.length) unclosed.add(found[0]);
    found = matchAt(marks, text, index < text.length ? index + 1 : found.index + 1);
  }
  return text.trimEnd().length;
}

function readPattern(text: string, from: number): Body {
  const close = matchAt(/\/(?=[ \t]+#|[ \t]*$)/g, text, from + 1);
  if (!close || close.index === from + 1)
    throw new Error("expected a regular expression between two `/`, as in `/Expected .*/`");
  try {
    return { pattern: new RegExp(text.slice(from + 1, close.index)), end: close.index + 1 };
  } catch (error) {
    throw new Error(messageOf(error).replace("Invalid", "invalid"));
  }
}

/** The text runs from the first quote to the last, so that it may hold quotes and `#` itself. */
function readQuoted(text: string, from: number): Body {
  const close = matchAt(/"(?=[ \t]+#|[ \t]*$)/g, text, from + 1)?.index ?? matchAt(/"#/g, text, from + 1)?.index;
  if (close === undefined) throw new Error("the message must end with a double quote");
  return { text: text.slice(from + 1, close), end: close + 1 };
}

/** The codes between the brackets, with normalized spacing. */
function readCodes(written: string): string {
  if (written.includes(","))
    throw new Error("write one assertion for each mistake, or `[a | b]` for one mistake under either code");
  const codes = written.split("|").map((code) => code.trim());
  if (codes.some((code) => code === "" || /\s/.test(code)))
    throw new Error("expected one code on each side of `|`, as in `[arg-type | call-overload]`");
  return joinCodes(codes);
}

function readError(text: string, from: number, syntax: Syntax): Body {
  const [head = "", column, codes] = matchAt(COLUMN_AND_CODES, text, from) ?? [];
  const next = from + head.length;
  const code = codes === undefined ? undefined : readCodes(codes);
  const found = { column: column === undefined ? undefined : Number(column), code };
  if (matchAt(END, text, next)) {
    if (code === undefined)
      throw new Error('expected a [code] or a "text" after `error:`. A bare `# error` means any error');
    return { ...found, end: from + head.trimEnd().length };
  }
  if (text[next] === "/") return { ...found, ...readPattern(text, next) };
  if (syntax.unquotedMessages) {
    const end = untilHash(text, next);
    return { ...found, text: text.slice(next, end), unquoted: true, end };
  }
  if (text[next] === '"') return { ...found, ...readQuoted(text, next) };
  throw new Error(
    'expected a column, a [code] and a "text" in double quotes, in that order. Each is optional, as in `# error: [arg-type] "part of the message"`. To allow either of two codes, write `[a | b]`',
  );
}

/** An error whose last part is `one-of=NAME` or `any-of=NAME`. */
function readAmong(text: string, from: number, syntax: Syntax): Body | undefined {
  // The search stops at the next assertion, so that a line with many of them is read in linear time.
  const own = text.slice(0, matchAt(/#[ \t]*(?:[\w-]{1,40}-)?error(?:\([\w-]{1,40}\))?\??:/g, text, from)?.index);
  const found = matchAt(/(?<=[\s:])(one|any)-of=([\w-]+)(?=[ \t]*(?:#|$))/g, own, from);
  if (!found) return undefined;
  const before = text.slice(0, found.index).trimEnd();
  let body: Body | undefined;
  try {
    body = before.length > from ? readError(before, from, syntax) : { end: before.length };
  } catch {
    // Either `one-of=` is part of the message text, or the caller will report the same error when it reads the body.
  }
  const among = { count: found[1] === "one" ? "one" : "any", name: found[2] ?? "" } as const;
  return body?.end === before.length ? { ...body, among, end: found.index + found[0].length } : undefined;
}

function readBody(kind: Expectation["kind"], text: string, from: number, syntax: Syntax): Body | undefined {
  if (kind === "error") return readError(text, from, syntax);
  if (kind === "snapshot") {
    if (matchAt(END, text, from)) return { end: text.slice(0, from).trimEnd().length };
    const end = untilHash(text, from);
    const code = /^\[?([\w-]+)\]?$/.exec(text.slice(from, end))?.[1];
    if (code === undefined) throw new Error("expected a code after `snapshot:`, or a bare `# snapshot`");
    return { code, end };
  }
  if (text[from] === "/") return readPattern(text, from);
  // "# note: this is slow" is prose.
  if (kind === "note") return text[from] === '"' ? readQuoted(text, from) : undefined;
  const end = endOfType(text, from);
  return end > from ? { text: text.slice(from, end), end } : { text: "", end: text.slice(0, from).trimEnd().length };
}

type Head = Pick<Expectation, "kind" | "checker" | "optional">;

/** Reads the `none` of `# mypy-error: none`. After a plain `# revealed:`, the word is a type. */
function readNone({ kind, checker }: Head, text: string, from: number): Body | undefined {
  const end = from + "none".length;
  if (!text.startsWith("none", from) || !matchAt(END, text, end)) return undefined;
  if (checker !== undefined) return { none: true, end };
  if (kind !== "error") return undefined;
  throw new Error(
    "`none` needs a checker's name, as in `# CHECKER-error: none`. To expect no error from any checker, remove the comment",
  );
}

function readAfterColon(head: Head, text: string, from: number, syntax: Syntax): Body | undefined {
  const none = readNone(head, text, from);
  if (none) return none;
  const among = head.kind === "error" ? readAmong(text, from, syntax) : undefined;
  if (among && !head.optional)
    throw new Error(
      "`one-of` and `any-of` need `error?:` instead of `error:`, because a line in the group may have no error",
    );
  return among ?? readBody(head.kind, text, from, syntax);
}

function readAssertion(text: string, start: number, line: number, syntax: Syntax): Assertion | undefined {
  const found = matchAt(HEAD, text, start);
  if (!found) return undefined;
  const [written, checker, word, before, mode, after, colon] = found;
  const kind = word as Expectation["kind"];
  if (checker !== undefined && !syntax.checkers.includes(checker)) return undefined;
  if (mode !== undefined && !syntax.modes?.includes(mode)) return undefined;
  const head = { kind, checker, mode, optional: (before ?? after) !== undefined, line, start };
  if (head.optional && kind !== "error") throw new Error("only an error can be optional. Remove the `?`");
  if (colon === "") {
    if (kind === "revealed") throw new Error("expected `revealed:` and a type, as in `# revealed: int`");
    return kind === "note" ? undefined : { ...head, end: start + written.trimEnd().length };
  }
  const body = readAfterColon(head, text, start + written.length, syntax);
  return body && { ...head, ...body };
}

/** Reads the comment that starts at `index` of a line. Each `#` may start one more assertion. */
export function parseComment(text: string, index: number, line: number, syntax: Syntax): ParsedComment {
  const parsed = readComment(text, index, line, syntax);
  // In documentation, a bare `# error` on a line of its own is a heading for what follows.
  if (syntax.lenient && /^\s*#\s*error\s*$/.test(text))
    return { assertions: parsed.assertions.map((one) => ({ ...one, optional: true })) };
  return parsed;
}

/** Whether a comment is clearly meant as an assertion, even in text that was not written for mdtest. */
function isShaped(comment: string): boolean {
  return /#\s*(?:[\w-]+\??:\s*\[[\w-]+(?: *\| *[\w-]+)*\]|rev[ea]+l+e?d:)/.test(comment);
}

/**
 * Whether a near miss is a mistake in text that was not written for mdtest. Manuals often quote a checker's output, or
 * comment out a call such as `error(text)`. A Python test reports the marks that it cannot read by itself.
 */
function isClear({ form, meant }: NearMiss, part: string, { marks }: Syntax): boolean {
  if (form === "name") return !meant.includes("CHECKER") || /\)\?? *[:[]|snapshot/.test(part);
  return (
    form === "mark" &&
    marks === undefined &&
    /^#+\s*(?:[EWNRT]R?\b|\S*expect\S*(?:type|error))/i.test(part.slice(0, 200))
  );
}

export function unknownMode(name: string, modes: readonly string[] = []): string {
  const advice = modes.length > 0 ? suggest(name, modes) : `Define it in mdtest.toml, as [modes.${name}]`;
  return `unknown mode \`${name}\`. ${advice}`;
}

function nearMissProblem({ meant, name }: NearMiss, { checkers, modes = [] }: Syntax): string {
  const isMode = name !== undefined && modes.includes(name);
  if (name !== undefined && /^[a-z]/.test(name) && !isMode) return unknownMode(name, modes);
  const suggested = name === undefined ? meant : meant.replace(/CHECKER-(\w+)/, isMode ? `$1(${name})` : "$1");
  const advice = suggested.includes("CHECKER")
    ? `The prefix must be the name of a checker: ${checkers.join(", ")}`
    : `Did you mean \`${suggested}\`?`;
  return `this looks like an assertion, but mdtest cannot read it. ${advice}`;
}

function readComment(text: string, index: number, line: number, syntax: Syntax): ParsedComment {
  const assertions: Assertion[] = [];
  const code = text.slice(0, index).trim();
  const { checkers, modes, lenient } = syntax;
  const context = { checkers, modes, lenient, isAlone: code === "", isOnReveal: code.includes("reveal_type(") };
  const isStrict = !lenient || isShaped(text.slice(index));
  for (let start = index; start >= 0; ) {
    let assertion: Assertion | undefined;
    try {
      assertion = readAssertion(text, start, line, syntax);
    } catch (error) {
      return isStrict ? { assertions, problem: messageOf(error) } : { assertions };
    }
    if (assertion) {
      assertions.push(assertion);
      start = text.indexOf("#", assertion.end);
      continue;
    }
    const next = text.indexOf("#", start + 1);
    const part = text.slice(start, next < 0 ? undefined : next);
    const miss = nearMiss(part, context);
    if (miss && (isStrict || isClear(miss, part, syntax)))
      return { assertions, problem: nearMissProblem(miss, syntax) };
    // A line of prose, or of code that is commented out, may quote an assertion.
    if (context.isAlone && !matchAt(PRAGMA, text, start) && text[start + 1] !== "#") break;
    start = next;
  }
  return { assertions };
}

/** Whether a line that will not be checked seems to hold an assertion. */
export function looksAsserted(line: string): boolean {
  return /#[ \t]*(?:[\w-]+-)?(?:revealed:|note:[ \t]*"|error\??:[ \t]*(?:(?:\d+ +)?["[/]|\w+-of=)|(?:error|snapshot(?::(?: [\w-]+)?)?)[ \t]*$)/.test(
    line.replace(/(?<=revealed|snapshot)\([\w-]+\)|(?<=error|note)\([\w-]+\)(?=\??:)/g, ""),
  );
}
