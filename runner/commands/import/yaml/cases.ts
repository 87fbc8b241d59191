import { isMap, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import * as z from "zod/mini";
import { LineError, messageOf } from "../../../errors/errors.js";
import type { Expected } from "./expectations.js";

const text = z.nullish(z.string());
const schema = z.object({
  case: z.union([z.string(), z.number()]),
  main: z.string(),
  files: z.nullish(z.array(z.object({ path: z._default(z.string(), "main.py"), content: text }))),
  out: text,
  regex: z.nullish(z.boolean()),
  mypy_config: text,
  env: z.nullish(z.array(z.string())),
  skip: z.nullish(z.union([z.boolean(), z.string()])),
  expect_fail: z.nullish(z.boolean()),
});
const KNOWN_KEYS = new Set([...Object.keys(schema.shape), "parametrized", "disable_cache", "marks"]);

/** A case of pytest-mypy-plugins, with one set of its parameters filled in. */
export interface YamlCase extends z.infer<typeof schema> {
  readonly title: string;
  readonly line: number;
  /** The case as it is in the YAML, for a hook to read. */
  readonly raw: unknown;
  /** A key that pytest-mypy-plugins does not know. */
  readonly unknownKey?: string;
  /** The expectations, if a hook has changed them. They replace those in its comments and its `out`. */
  readonly expected?: readonly (Expected & { file: string; line: number })[];
  /** The base configuration, if a hook has chosen another. */
  readonly base?: string;
  /** Why it cannot be imported, if its template is the reason. */
  readonly obstacle?: string;
}

/** A YAML value as Python prints it. */
function printed(node: unknown, quoted: boolean = false): string {
  if (isSeq(node)) return `[${node.items.map((item) => printed(item, true)).join(", ")}]`;
  if (isMap(node))
    return `{${node.items.map(({ key, value }) => `${printed(key, true)}: ${printed(value, true)}`).join(", ")}}`;
  const { value = null, source = "" } = isScalar(node) ? node : {};
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number")
    return Number.isInteger(value) && source.includes(".") ? value.toFixed(1) : String(value);
  const plain = typeof value === "string" ? value : source;
  if (!quoted) return plain;
  const escaped = plain.replaceAll("\\", "\\\\").replaceAll("\n", "\\n");
  return plain.includes("'") && !plain.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
}

function withParameters(base: YamlCase, parameters: ReadonlyMap<string, string>): YamlCase {
  let { obstacle } = base;
  const fill = (template: string): string =>
    template.replace(/\{\{-?(.{0,500}?)-?\}\}|\{%/g, (whole, name: string | undefined) => {
      const value = parameters.get(name?.trim() ?? "");
      if (value === undefined)
        obstacle ??= `its template uses \`${whole}\`, and only plain parameter names such as \`{{ name }}\` are supported`;
      return value ?? whole;
    });
  const filled = {
    main: fill(base.main),
    out: base.out && fill(base.out),
    mypy_config: base.mypy_config && fill(base.mypy_config),
  };
  const label = [...parameters].map(([name, value]) => `${name}=${value}`).join(", ");
  return {
    ...base,
    ...filled,
    obstacle,
    title: `${base.title} (${label.length > 70 ? `${label.slice(0, 69)}…` : label})`,
  };
}

/** Reads a YAML file. Nothing in it is ever evaluated. */
export function readCases(yaml: string): YamlCase[] {
  const lineCounter = new LineCounter();
  const document = parseDocument(yaml, { version: "1.1", lineCounter, uniqueKeys: false, prettyErrors: false });
  const lineOf = (node: unknown): number =>
    lineCounter.linePos((node as { range?: number[] } | null)?.range?.[0] ?? 0).line;
  const [error] = document.errors;
  if (error) throw new LineError(lineCounter.linePos(error.pos[0]).line, `invalid YAML: ${error.message}`);
  const { contents } = document;
  if (contents === null || (isScalar(contents) && contents.value === null)) return [];
  if (!isSeq(contents)) throw new LineError(lineOf(contents), "expected a list of cases");
  const resolved = (node: unknown): unknown =>
    (node as { resolve?(within: unknown): unknown } | null)?.resolve?.(document) ?? node;

  return contents.items.flatMap((node) => {
    let raw: unknown;
    try {
      raw = isMap(node) ? node.toJS(document) : undefined;
    } catch (cause) {
      throw new LineError(lineOf(node), `invalid YAML: ${messageOf(cause)}`);
    }
    const parsed = schema.safeParse(raw);
    if (!parsed.success || !isMap(node)) {
      const key = parsed.error?.issues[0]?.path.join(".");
      throw new LineError(
        lineOf(node),
        key ? `this case's \`${key}\` is missing or has the wrong type` : "expected a case, with `case` and `main`",
      );
    }
    const unknownKey = Object.keys(raw as object).find((key) => !KNOWN_KEYS.has(key));
    const base = { ...parsed.data, title: String(parsed.data.case), line: lineOf(node), raw, unknownKey };
    const sets = resolved(node.get("parametrized", true));
    if (!isSeq(sets) || sets.items.length === 0) return [base];
    return sets.items.map(resolved).map((set) => {
      if (!isMap(set)) throw new LineError(lineOf(set), "each item of `parametrized` must be a map");
      return withParameters(base, new Map(set.items.map(({ key, value }) => [printed(key), printed(resolved(value))])));
    });
  });
}

export function variablesOf({ env }: YamlCase): Record<string, string> {
  return Object.fromEntries((env ?? []).map((entry) => [entry.split("=")[0], entry.split("=").slice(1).join("=")]));
}
