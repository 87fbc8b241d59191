import { LineError } from "../errors/errors.js";
import { LIMITS } from "../errors/limits.js";
import { likelyMeant } from "../text/spelling.js";
import { parseSelectors } from "./selectors.js";

/** The language and options in a fence's info string. */
export interface FenceInfo {
  /** In lower case, with every name for Python turned into `py`. */
  readonly language: string;
  readonly ignored: boolean;
  readonly title?: string;
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly stage: number;
  readonly deleted: boolean;
}

const PYTHON = /^(?:py|python|py3|python3)$/;
const PYTHON_CLASS = /^(?:py[3i]?|i?python3?|pycon3?)$/i;
const MYST_DIRECTIVE = /^\{(?:code-block|code|sourcecode|code-cell)\}\s*/;
/** An unquoted value may contain a space after a comma or next to an operator, as in `only=ty, python < 3.12`. */
const ATTRIBUTE =
  /(?<![\w-])([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|((?:[^\s},]|,\s*|\s+(?=[<>=!~&])|(?<=[<>&]|[<>=!]=)\s+)*)))?/g;

export function isMystDirective(info: string): boolean {
  return MYST_DIRECTIVE.test(info);
}

/** Pandoc's attributes come in any order, and the language is one of the classes. This moves it to the front. */
function withLanguageFirst(info: string): string {
  if (!/^\{\s*(?:[.#]|[\w-]+=)/.test(info)) return info;
  const classes = [...info.matchAll(/"[^"]*"|'[^']*'|(?<=[\s{])\.([\w+#-]+)/g)].filter(([, name]) => name);
  const found = classes.find(([, name = ""]) => PYTHON_CLASS.test(name)) ?? classes[0];
  return found ? `{${found[0]} ${info.slice(1, found.index)}${info.slice(found.index + found[0].length)}` : info;
}

/** The language that the words name, and the other words. */
export function splitInfo(info: string): { language: string; rest: string } {
  const words = withLanguageFirst(info).replace(MYST_DIRECTIVE, "");
  const [, word = "", rest = ""] = /^\{?\s*\.?([\w+#-]*)(.*)$/s.exec(words) ?? [];
  const name = word.toLowerCase();
  const isCell = /^\{code-cell\}/.test(info)
    ? /^(?:ipython3?)?$/.test(name)
    : name === "ipython3" && isMystDirective(info);
  return { language: PYTHON.test(name) || isCell ? "py" : name, rest };
}

export function attributesIn(words: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, key = "", ...values] of words.matchAll(ATTRIBUTE)) {
    attributes.set(key, values.find((value) => value !== undefined) ?? "");
  }
  return attributes;
}

export function parseFenceInfo(info: string, checkers: readonly string[], line: number): FenceInfo {
  const { language, rest } = splitInfo(info);
  const attributes = attributesIn(rest);
  const ignored = language === "ignore" || language === "pycon" || attributes.get("data-mdtest") === "ignore";
  if (ignored || rest === "") return { language, ignored, stage: 1, deleted: false };

  for (const key of attributes.keys()) {
    const meant = key === "title" ? key : likelyMeant(key, ["only", "skip", "stage", "deleted"], 1);
    if (meant !== undefined && meant !== key)
      throw new LineError(line, `unknown code block option \`${key}\`. Did you mean \`${meant}\`?`);
  }
  const names = (key: string): string[] | undefined => {
    const list = attributes.get(key);
    if (list === "")
      throw new LineError(line, `\`${key}=\` needs the names of checkers, or a condition such as \`python<3.12\``);
    return list === undefined ? undefined : parseSelectors(list, checkers, line);
  };
  const stage = Number(attributes.get("stage") ?? 1);
  if (!Number.isInteger(stage) || stage < 1 || stage > LIMITS.stages) {
    throw new LineError(line, `\`stage=\` takes a number from 1 to ${LIMITS.stages}`);
  }
  const title = attributes.get("title");
  return {
    language,
    ignored,
    // A title that is a caption, not a file's name, is left to the documentation tool.
    title: title !== undefined && /^\S+\.[a-z]+$/.test(title) ? title : undefined,
    only: names("only"),
    skip: names("skip"),
    stage,
    deleted: attributes.has("deleted"),
  };
}
