import { indentOf } from "../../text/lines.js";
import { type CodeLine, isBlank } from "./example.js";

const FIELD = /^\s*:([\w-]+):(?:\s+(.*)|$)/;
const YAML_KEY = /^\s*([\w-]+):(?:\s+(.*)|$)/;

export interface WithOptions {
  readonly options: ReadonlyMap<string, string>;
  readonly content: readonly CodeLine[];
}

/** The options at the start of a directive's block, and the rest. A value may go on in further indented lines. */
export function splitOptions(lines: readonly CodeLine[]): WithOptions {
  const options = new Map<string, string>();
  let [count, name, indent] = [0, "", 0];
  for (const line of lines) {
    const [, key, value = ""] = FIELD.exec(line.text) ?? [];
    if (key !== undefined) [name, indent] = [key, indentOf(line.text)];
    else if (name === "" || isBlank(line) || indentOf(line.text) <= indent) break;
    options.set(name, (key === undefined ? `${options.get(name)} ${line.text.trim()}` : value).trim());
    count++;
  }
  return { options, content: lines.slice(count) };
}

/** MyST also takes options between two lines of dashes, and values in quotes. */
export function splitMystOptions(lines: readonly CodeLine[]): WithOptions {
  const isRule = ({ text }: CodeLine): boolean => /^\s*-{3,}\s*$/.test(text);
  const end = lines[0] && isRule(lines[0]) ? lines.findIndex((line, index) => index > 0 && isRule(line)) : -1;
  const { options, content } = end < 0 ? splitOptions(lines) : { options: [], content: lines.slice(end + 1) };
  const keys = lines.slice(0, Math.max(0, end)).flatMap(({ text }) => {
    const [, key, value = ""] = YAML_KEY.exec(text) ?? [];
    return key === undefined ? [] : [[key, value.trim()] as const];
  });
  const unquoted = [...options, ...keys].map(([key, value]) => [key, value.replace(/^(["'])(.*)\1$/, "$2")] as const);
  return { options: new Map(unquoted), content };
}
