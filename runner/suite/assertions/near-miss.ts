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
  return word === "revealed" && /^[\w.]+(\[.*\])?( \| .+)?$/s.test(body);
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

/** A keyword and then a name, as in `error(ty):` or `revealed@mypy:`. */
const QUALIFIED =
  /^(?:[a-z][a-z\d]*-)?([a-z]{3,12})\??(?:( *)([([{<])([\w ,.|&@=<>!-]{0,80}?)[)\]}>]|[@./_-]([a-z]+))\?? *(:?) *(.*)$/i;

/** For an assertion with a name after its keyword, how it should start. `error(s)` and `error (expected)` are prose. */
function qualified(text: string, { checkers, modes = [] }: Context): NearMiss | undefined {
  const [, word = "", gap, bracket, inside, joined, colon, body = ""] = QUALIFIED.exec(text) ?? [];
  const keyword = /^reveals?$/i.test(word) ? "revealed" : likelyMeant(word, [...KEYWORDS, "note"], 1);
  const [name = ""] = (inside ?? joined ?? "").split(/[^\w-]+/).filter(Boolean);
  if (keyword === undefined || name === "s" || !(colon || body === "" || startsWithCode(body))) return undefined;
  const checker = likelyMeant(name, checkers, name.length > 3 ? 1 : 0);
  const isTight = bracket === "(" && gap === "" && word === keyword && (keyword !== "note" || body.startsWith('"'));
  const isNamed = (checker !== undefined || modes.includes(name)) && (keyword !== "note" || body.startsWith('"'));
  if (!isTight && !isNamed && !(bracket === "(" && startsWithCode(body))) return undefined;
  const isForChecker = checker !== undefined && !modes.includes(name);
  const meant = `# ${isForChecker ? checker : "CHECKER"}-${keyword}${keyword === "snapshot" && body === "" ? "" : ":"}`;
  return { form: "name", meant, name: isForChecker ? undefined : name };
}

/** Other runners' assertions that mdtest never reads. */
const UNKNOWN_MARKS = [
  // `EXPECTED_TYPE: int`, `MYPY_ERROR: text`
  /^(?:[A-Z]+_)*(?:EXPECT(?:S|ED)?|REVEAL(?:S|ED)?)(?:_[A-Z]+)*:|^[A-Z]+_ERRORS?:|^EXPECT(?:ED)?(?:_[A-Z]+)+$/,
  // `expect-type: int`, `pyre-expect[6]`, `$ExpectType int`. A bare `expected_size` is the name of a variable.
  /^(?!\w+$)@?(?:[a-z]+[-_])?expect(?:s|ed)?(?:[-_][a-z]+)+(?:[:[]|$)|^[a-z]+-expect(?:[:[]|$)|^\$Expect[A-Z]/,
  // `ER: pattern`
  /^[ENW]R:/,
];

function isUnknownMark(text: string, checkers: readonly string[]): boolean {
  // `MYPY: error: text`
  const speaker = /^(\w+): *(?:error|note|warning):/i.exec(text)?.[1]?.toLowerCase();
  return UNKNOWN_MARKS.some((shape) => shape.test(text.slice(0, 200))) || checkers.includes(speaker ?? "");
}

/** For another runner's assertion, or a message pasted from a checker, how the mdtest assertion would start. */
function foreign(text: string, { checkers, isAlone, isOnReveal, lenient }: Context): string | undefined {
  if (/^(?:(?:NR?|note|info): *)?(?:Revealed type is ["'`]|Type of ".*" is ")/.test(text)) return "# revealed:";
  if (isUnknownMark(text, checkers)) return /^[^:]*(?:type|reveal)/i.test(text) ? "# revealed:" : "# error:";
  if (/^E(?:\?|\[[\w-]+\+?\])(?::|$)/.test(text) || (text === "E" && !isAlone)) return "# error:";
  const [, mark, body = ""] = /^([EWNRT]):(?:\d+:)? *(.*)$/.exec(text) ?? [];
  if (mark === undefined) return undefined;
  // Prose uses these letters for a count, a result and a type variable.
  if ("NRT".includes(mark) && isOnReveal && body !== "") return "# revealed:";
  const isType = /[.[|]|^(?:int|str|bool|bytes|float|None)$/.test(body) && TYPE_BODY.test(body);
  if (mark === "R" || mark === "T") return mark === "R" && isType ? "# revealed:" : undefined;
  const isMessage = ERROR_BODY.test(body) || (/^["A-Z]/.test(body) && CHECKER_WORDS.test(body));
  if (mark === "N") return isMessage && !isAlone ? "# note:" : undefined;
  return isMessage || !lenient ? "# error:" : undefined;
}

export interface Context {
  readonly checkers: readonly string[];
  readonly modes?: readonly string[];
  /** Whether the comment is on a line without code. */
  readonly isAlone: boolean;
  readonly isOnReveal?: boolean;
  /** Set for text that was not written for mdtest, where `# E: energy` is prose. */
  readonly lenient?: boolean;
}

export interface NearMiss {
  /** How the assertion was probably meant to start. */
  readonly meant: string;
  /** Whether it is `misspelt`, has a `name` after its keyword, or is another runner's `mark`. */
  readonly form: "misspelt" | "name" | "mark";
  /** That name, unless it is a checker's. It is then meant as a mode. */
  readonly name?: string;
}

/** Recognizes a comment that is almost an assertion. Returns undefined for prose. */
export function nearMiss(comment: string, context: Context): NearMiss | undefined {
  const { checkers } = context;
  const text = comment
    .slice(0, 500)
    .replace(/^#+[:!]?/, "")
    .trim();
  const as = (form: NearMiss["form"], meant: string | undefined): NearMiss | undefined =>
    meant === undefined ? undefined : { meant, form };
  return (
    qualified(text, context) ??
    as("misspelt", misspelt(comment, checkers) ?? misshapen(text, checkers)) ??
    as("mark", foreign(text, context))
  );
}
