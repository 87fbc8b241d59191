import { isString, splitTokens, stringValue } from "./tokens.js";

/** pyright keeps this many characters of a literal. It then adds `…`, which in bytes comes out as `\x26`. */
const KEPT_CHARACTERS = 50;

/** Classes that take no ParamSpec, for which `...` could stand. */
const CONTAINER =
  /^(?:(?:builtins|typing|collections(?:\.abc)?)\.)?(?:[Ll]ist|[Dd]ict|[Ss]et|frozenset|[Tt]uple|[Tt]ype|deque|defaultdict|OrderedDict|(?:Mutable)?(?:Sequence|Mapping|Set)|AbstractSet|Collection|(?:Async)?(?:Iterable|Iterator|Generator)|Awaitable|Coroutine|Union|Optional|Literal)$/;

interface Bracket {
  /** The name before a square bracket. */
  readonly owner: string;
  commas: number;
}

function isCutLiteral(token: string): boolean {
  if (!isString(token)) return false;
  const mark = token.startsWith("b") ? "\\x26" : "…";
  return token.slice(0, -1).endsWith(mark) && stringValue(token).length === KEPT_CHARACTERS + 1;
}

/** Whether a `...` between these tokens is in a position where only a type is valid. */
function replacesType(before: string, after: string, bracket: Bracket | undefined): boolean {
  if (after === "omitted" || before === "->" || [before, after].some((token) => token === "|" || token === "&"))
    return true;
  if (!bracket || !CONTAINER.test(bracket.owner)) return false;
  return !(/uple$/.test(bracket.owner) && bracket.commas === 1 && after === "]");
}

/** Updates the stack of open brackets for the next token. */
function trackBrackets(open: Bracket[], token: string, before: string): void {
  const innermost = open.at(-1);
  if ("([{".includes(token)) open.push({ owner: token === "[" ? before : "", commas: 0 });
  else if (")]}".includes(token)) open.pop();
  else if (token === "," && innermost) innermost.commas++;
}

/** Whether a checker has left a part of this type out, so that the text stands for many types. */
export function isCutShort(printed: string): boolean {
  if (!/\.\.\.|…|\\x26|<Recursive>|-> *(?:[),\]]|$)/.test(printed)) return false;
  const tokens = splitTokens(printed);
  const brackets: Bracket[] = [];
  return tokens.some((token, index) => {
    const [before = "", after = ""] = [tokens[index - 1], tokens[index + 1]];
    trackBrackets(brackets, token, before);
    if (token === "...") return replacesType(before, after, brackets.at(-1));
    // pyright prints one of these where types are nested too deeply.
    if (token === "->") return "),]".includes(after);
    return (token === "Recursive" && before === "<") || isCutLiteral(token);
  });
}
