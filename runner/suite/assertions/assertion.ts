/** The form of an assertion that is written as another tool's mark, such as `# E: text`. */
export interface Mark {
  /** The letters before the colon. Empty for `# Revealed type is "T"`. */
  readonly head: string;
  /** What its text is: a `whole` message, the `first-line` of one, a `part` of the output, or `prose`. */
  readonly reading: "whole" | "first-line" | "part" | "prose";
  /** The checker whose message it quotes. */
  readonly checker?: string;
  /** The text of a `prose` mark, which is not matched. */
  readonly remark?: string;
}

/** What an assertion says. */
export interface Expectation {
  readonly kind: "revealed" | "error" | "snapshot" | "note";
  /** Set for an assertion with a checker prefix, such as `# mypy-error:`. */
  readonly checker?: string;
  /** Set for an assertion that applies in one mode, such as `# error(strict):`. */
  readonly mode?: string;
  readonly optional?: boolean;
  /** `# mypy-error: none`. */
  readonly none?: boolean;
  readonly column?: number;
  /** One code, or several as `a | b`. */
  readonly code?: string;
  /** The type of a reveal, or a part of a message. */
  readonly text?: string;
  /** Set if the text was written without quotes, so that any quotes at its ends may be part of the message. */
  readonly unquoted?: boolean;
  /** In place of `text`. */
  readonly pattern?: RegExp;
  /**
   * For an optional error in a named group of lines: exactly `one` of those lines, or `any` number above zero, must
   * have its error.
   */
  readonly among?: { readonly count: "one" | "any"; readonly name: string };
  readonly mark?: Mark;
}

/** An expectation with its place: from its `#` up to `end`, in a line of the file. */
export interface Assertion extends Expectation {
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

const OR = " | ";

/** The codes that `[a | b]` lists. */
export function splitCodes(code: string | undefined): string[] {
  return code?.split(OR) ?? [];
}

export function joinCodes(codes: readonly string[]): string {
  return codes.join(OR);
}

/** Prefixed assertions replace the plain ones of their own group. */
export type Group = "revealed" | "error" | "note";

export function groupOf({ kind }: Expectation): Group {
  return kind === "snapshot" ? "error" : kind;
}

export function inMode<Item extends Expectation>(assertions: readonly Item[], mode: string | undefined): Item[] {
  return assertions.filter((assertion) => (assertion.mode ?? mode) === mode);
}

/** The assertions of one line that apply to a checker in a mode. */
export function forTarget<Item extends Expectation>(
  written: readonly Item[],
  { checker, mode }: { readonly checker: string; readonly mode?: string },
): readonly Item[] {
  if (written.every((assertion) => (assertion.checker ?? assertion.mode) === undefined)) return written;
  const assertions = inMode(written, mode);
  const replaced = new Set(assertions.filter((assertion) => assertion.checker === checker).map(groupOf));
  return assertions.filter((assertion) =>
    assertion.checker === undefined
      ? !replaced.has(groupOf(assertion))
      : assertion.checker === checker && !assertion.none,
  );
}

function formatMark({ kind, column, code, text }: Expectation, { head, reading }: Mark): string {
  const message = kind === "revealed" && (head === "N" || head === "") ? `Revealed type is "${text}"` : text;
  if (reading === "prose") return `# ${head || message}`;
  const body = [message, code && `[${code}]`].filter(Boolean).join("  ");
  return `# ${head}:${column === undefined ? "" : `${column}:`} ${body}`.trimEnd();
}

/** Writes an expectation as a comment. */
export function formatExpectation(expectation: Expectation): string {
  if (expectation.mark) return formatMark(expectation, expectation.mark);
  const { kind, checker, mode, optional, none, column, code, text, unquoted, pattern, among } = expectation;
  const head = `# ${checker === undefined ? "" : `${checker}-`}${kind}${mode === undefined ? "" : `(${mode})`}${optional ? "?" : ""}`;
  const quoted = kind === "revealed" || unquoted || text === undefined ? text : `"${text}"`;
  const parts = none
    ? ["none"]
    : [column, code !== undefined && kind === "error" ? `[${code}]` : code, pattern ? `/${pattern.source}/` : quoted];
  const body = [...parts, among && `${among.count}-of=${among.name}`]
    .filter((part) => part !== undefined && part !== "")
    .join(" ");
  return body === "" ? `${head}${kind === "revealed" ? ":" : ""}` : `${head}: ${body}`;
}
