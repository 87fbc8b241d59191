import { likelyMeant } from "../../text/spelling.js";

const SHAPE = /^#+[ \t]*(\w[\w-]{2,40})\??[ \t]*(:?)[ \t]*(.?.?)/;
const KEYWORDS = ["error", "revealed", "snapshot"];

/** A comment in the form `# prefix-word: body`, where the prefix and the colon are optional. */
interface Parts {
  readonly head: string;
  readonly prefix?: string;
  readonly word: string;
  readonly hasColon: boolean;
  readonly body: string;
}

function partsOf(comment: string): Parts {
  const [matched = "", head = "", colon, next = ""] = SHAPE.exec(comment.slice(0, 200)) ?? [];
  const separator = Math.max(head.lastIndexOf("-"), head.lastIndexOf("_"));
  const word = head.slice(separator + 1);
  const prefix = separator < 0 || word.toLowerCase() === "type" ? undefined : head.slice(0, separator);
  return { head, prefix, word, hasColon: colon === ":", body: comment.slice(matched.length - next.length).trim() };
}

function keywordOf({ head, word }: Parts): string | undefined {
  return /^reveal(s|ed)?[-_]type$/i.test(head) ? "revealed" : likelyMeant(word, KEYWORDS, word.length > 5 ? 2 : 1);
}

function startsWithCode(body: string): boolean {
  return /^(\d+ +)?\[[\w-]+(?: *\| *[\w-]+)*\](?!\()/.test(body);
}

/** Whether the rest of a comment fits its keyword. Prose may also begin with a word that is close to one. */
function fitsKeyword(keyword: string, { word, hasColon, body }: Parts, namesChecker: boolean): boolean {
  if (keyword === "error")
    return startsWithCode(body) || (hasColon && body.startsWith('"')) || (namesChecker && /^(none)?$/.test(body));
  if (keyword === "snapshot") return /^[\w-]*$/.test(body) && (hasColon || body === "") && word !== "Snapshot";
  if (hasColon) return /^rev[^i]/i.test(word) || word === "type" || word[0] !== "r";
  return word === "revealed" && /^[\w.]+(\[.*\])?( \| .+)?$/.test(body);
}

/** For an assertion with one misspelt word, how it should start. */
function misspelt(comment: string, checkers: readonly string[]): string | undefined {
  const parts = partsOf(comment);
  const keyword = keywordOf(parts);
  if (keyword === undefined) return undefined;
  const { prefix, body } = parts;
  const checker = prefix === undefined ? undefined : likelyMeant(prefix, checkers);
  if (!fitsKeyword(keyword, parts, checker !== undefined)) return undefined;
  const ending = keyword === "snapshot" && body === "" ? keyword : `${keyword}:`;
  if (prefix === undefined) return `# ${ending}`;
  // With an unknown prefix, a comment such as `# off-by-one-error` is more likely prose.
  const isLikely = checker !== undefined || keyword === "revealed" || startsWithCode(body);
  return isLikely ? `# ${checker ?? "CHECKER"}-${ending}` : undefined;
}

/** A code in brackets, alone or after a checker's message, or a text in quotes. */
const ERROR_BODY = /^(?:\d+ +)?(?:\[[\w,| -]+\](?![(\w])|"[^"]*"$)|\S {1,2}\[[a-z][\w-]+\]$/;
const TYPE_BODY = /^(?:"?[\w.]+(?:\[.*\])?(?: \| .+)?"?|def .*|\(.*\) -> .*|<class .*>)$/;
const CHECKER_WORDS =
  /"|\b(?:types?|arguments?|incompatible|attribute|overload|unsupported|missing|cannot|invalid|defined)\b/i;
/** Checkers' names, if any, then a word for what is asserted, in any punctuation. */
const LOOSE =
  /^(.{0,60}?)\b(errors?|err|warning|warn|info|information|revealed(?: type)?|reveals?|snapshot)\??(?: *(?:[:;=：–]|-?>|=>|-) *| +(?=\[)|(?=\[)|$)(.*)$/i;

/** For an assertion with the right words but the wrong punctuation or order, how it should start. */
function misshapen(text: string, checkers: readonly string[]): string | undefined {
  const [, before = "", word = "", body = ""] = LOOSE.exec(text) ?? [];
  const names = before.split(/[^\w]+|_/).filter((name) => !/^(?:and|or|expect(?:s|ed)?|type)?$/i.test(name));
  const checker = checkers.find((known) => known === names[0]?.toLowerCase());
  const isKnown = (name: string): boolean => checkers.some((known) => known.split(/[-_]/).includes(name.toLowerCase()));
  if (word === "" || !names.every(isKnown)) return undefined;
  const kind = /^rev/i.test(word) ? "revealed" : /^snap/i.test(word) ? "snapshot" : "error";
  const joined = checker !== undefined && before.endsWith("-");
  const fits = {
    revealed: TYPE_BODY.test(body) && !/^reveals?$/i.test(word),
    error: ERROR_BODY.test(body),
    snapshot: false,
  };
  const certain = fits[kind] || joined || (checker !== undefined && body === "none");
  return certain ? `# ${checker === undefined ? "" : `${checker}-`}${kind}:` : undefined;
}

/** For another runner's assertion, or a message pasted from a checker, how the mdtest assertion would start. */
function foreign(text: string): string | undefined {
  if (/^(?:(?:NR?|note|info): *)?(?:Revealed type is ["'`]|Type of ".*" is ")/.test(text)) return "# revealed:";
  const [, mark, body = ""] = /^([EWR])R?:(?:\d+:)? +(.*)$/.exec(text) ?? [];
  if (mark === "R")
    return /[.[|]|^(?:int|str|bool|bytes|float|None)$/.test(body) && TYPE_BODY.test(body) ? "# revealed:" : undefined;
  const isMessage = ERROR_BODY.test(body) || (/^["A-Z]/.test(body) && CHECKER_WORDS.test(body));
  return isMessage || /^E(?:\?|\[[\w-]+\+?\])(?::|$)/.test(text) ? "# error:" : undefined;
}

/** How a comment that is almost an assertion was probably meant to start. Returns undefined for prose. */
export function nearMiss(comment: string, checkers: readonly string[]): string | undefined {
  const text = comment
    .slice(0, 500)
    .replace(/^#+[:!]?/, "")
    .trim();
  return misspelt(comment, checkers) ?? misshapen(text, checkers) ?? foreign(text);
}
