import { indentOf } from "../../text/lines.js";
import { after, type CodeLine, flush, isBlank, splitAtEscapedBreaks, textsOf } from "./example.js";

const FIELD = /^\s*:([\w-]+):(?:\s+|$)/;
const YAML_KEY = /^\s*([\w-]+):(?:\s+|$)/;

export interface WithOptions {
  readonly options: ReadonlyMap<string, string>;
  /** The same values as lines, for an option that holds code. */
  readonly optionLines: ReadonlyMap<string, readonly CodeLine[]>;
  readonly content: readonly CodeLine[];
}

/** The fields at the start of some lines, and the number of their lines. A value may go on in further indented lines. */
function fieldsIn(lines: readonly CodeLine[], field: RegExp): { fields: Map<string, CodeLine[]>; count: number } {
  const fields = new Map<string, CodeLine[]>();
  let [count, name, indent] = [0, "", 0];
  for (const line of lines) {
    const goesOn = name !== "" && !isBlank(line) && indentOf(line.text) > indent;
    const [mark = "", key] = (!(goesOn && field === YAML_KEY) && field.exec(line.text)) || [];
    if (key !== undefined) {
      [name, indent] = [key, indentOf(line.text)];
      fields.set(name, [after(line, mark.length)]);
    } else if (goesOn) fields.get(name)?.push(line);
    else if (field === FIELD) break;
    count++;
  }
  for (const [key, value] of fields) fields.set(key, [...value.slice(0, 1), ...flush(value.slice(1))]);
  return { fields, count };
}

function withOptions(optionLines: WithOptions["optionLines"], content: readonly CodeLine[]): WithOptions {
  const joined = (lines: readonly CodeLine[]): string =>
    textsOf(lines)
      .map((text) => text.trim())
      .join(" ")
      .trim();
  return { options: new Map([...optionLines].map(([key, lines]) => [key, joined(lines)])), optionLines, content };
}

/** The options at the start of a directive's block, and the rest. */
export function splitOptions(lines: readonly CodeLine[]): WithOptions {
  const { fields, count } = fieldsIn(lines, FIELD);
  return withOptions(fields, lines.slice(count));
}

/** A value without YAML's quotes, or the `|` that starts a block. */
function yamlValue(lines: readonly CodeLine[]): readonly CodeLine[] {
  const [first, ...rest] = lines;
  if (first && /^\|[+-]?\s*$/.test(first.text)) return rest;
  const [, quote, text = ""] = /^(["'])(.*)\1\s*$/.exec(first?.text ?? "") ?? [];
  if (!first || quote === undefined || rest.length > 0) return lines;
  const inner = { ...after(first, 1), text };
  if (quote === "'") return [{ ...inner, sent: text.replaceAll("''", "'") }];
  return splitAtEscapedBreaks(inner).map((line) => ({ ...line, sent: line.text.replace(/\\(["\\])/g, "$1") }));
}

/** MyST's options are YAML. It also takes them between two lines of dashes. */
export function splitMystOptions(lines: readonly CodeLine[]): WithOptions {
  const isRule = ({ text }: CodeLine): boolean => /^\s*-{3,}\s*$/.test(text);
  const end = lines[0] && isRule(lines[0]) ? lines.findIndex((line, index) => index > 0 && isRule(line)) : -1;
  const { fields, count } = end < 0 ? fieldsIn(lines, FIELD) : fieldsIn(lines.slice(1, end), YAML_KEY);
  const values = new Map([...fields].map(([key, value]) => [key, yamlValue(value)]));
  return withOptions(values, lines.slice(end < 0 ? count : end + 1));
}
