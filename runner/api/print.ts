// Writes entries as the lines of a stub.

import { unique } from "../collections/collections.js";
import {
  type ApiType,
  type ClassShape,
  type Entry,
  LITERAL,
  type Mark,
  ownName,
  type Parameter,
  type Signature,
  type TypeParameter,
} from "./model.js";

/** A longer signature gets a line for each parameter. */
const WIDTH = 96;

export function printType({ name, args }: ApiType): string {
  const [first] = args ?? [];
  const list = (items: readonly ApiType[] = []): string => items.map(printType).join(", ");
  if (name === "|") {
    const values = (args ?? []).flatMap((item) => (item.name === LITERAL ? (item.args ?? []) : []));
    const items = (args ?? []).map((item) => printType(item.name === LITERAL ? { name: LITERAL, args: values } : item));
    return unique(items).join(" | ");
  }
  if (name === "[]") return `[${list(args)}]`;
  if (first && name === "*") return `*${printType(first)}`;
  if (first && name.startsWith(".")) return printType(first) + name;
  return name.replace(/^(?:builtins\.|typing\.|\$)/, "") + (args ? `[${list(args)}]` : "");
}

export function printVariables(variables: readonly TypeParameter[]): string {
  const texts = variables.map(({ name, kind, bound, constraints, fallback, variance }) => {
    const sign = { TypeVar: "", TypeVarTuple: "*", ParamSpec: "**", covariant: "+", contravariant: "-" }[
      variance ?? kind
    ];
    const limit = constraints ? `(${constraints.map(printType).join(", ")})` : bound && printType(bound);
    return `${sign}${name.slice(1)}${limit ? `: ${limit}` : ""}${fallback ? ` = ${printType(fallback)}` : ""}`;
  });
  return texts.length > 0 ? `[${texts.join(", ")}]` : "";
}

/** The items between the parentheses of a `def`, with `/` and `*` where they belong. */
export function printParameters(
  parameters: readonly Parameter[],
  print: (type: ApiType) => string = printType,
): string[] {
  return parameters.flatMap(({ name, kind, type, optional }, index) => {
    const [before, after] = [parameters[index - 1]?.kind, parameters[index + 1]?.kind];
    return [
      ...(kind === "keyword" && before !== "keyword" && before !== "*" ? ["*"] : []),
      `${kind.startsWith("*") ? kind : ""}${name}: ${print(type)}${optional ? " = ..." : ""}`,
      ...(kind === "positional" && after !== kind ? ["/"] : []),
    ];
  });
}

function wrapped(head: string, items: readonly string[], tail: string): string[] {
  const line = `${head}(${items.join(", ")})${tail}`;
  return line.length <= WIDTH || items.length === 0
    ? [line]
    : [`${head}(`, ...items.map((item) => `    ${item},`), `)${tail}`];
}

function decoratorsFor(marks: readonly Mark[]): string[] {
  const shown: readonly Mark[] = ["deprecated", "final", "property", "classmethod", "staticmethod", "abstract"];
  return shown
    .filter((mark) => marks.includes(mark))
    .map((mark) => `@${mark === "abstract" ? "abstractmethod" : mark}`);
}

function printSignature(entry: Entry, signature: Signature): string[] {
  const { variables, parameters, receiver, returns, isAsync } = signature;
  const name = ownName(entry);
  const self = entry.marks.includes("classmethod") || name === "__new__" ? "cls" : "self";
  const first =
    entry.owner === undefined || entry.marks.includes("staticmethod")
      ? []
      : [receiver ? `${self}: ${printType(receiver)}` : self];
  const head = `${isAsync ? "async " : ""}def ${name}${printVariables(variables)}`;
  return wrapped(head, [...first, ...printParameters(parameters)], ` -> ${printType(returns)}: ...`);
}

function printValue(entry: Entry, type: ApiType, written: ApiType | undefined): string[] {
  const [name, { marks }] = [ownName(entry), entry];
  if (marks.includes("property")) {
    const setter = written ? [`@${name}.setter`, `def ${name}(self, value: ${printType(written)}) -> None: ...`] : [];
    return [...decoratorsFor(marks), `def ${name}(self) -> ${printType(type)}: ...`, ...setter];
  }
  const qualifiers = (["final", "ReadOnly", "NotRequired", "ClassVar"] as const).filter((mark) => marks.includes(mark));
  const qualified = qualifiers.reduce((text, mark) => `${mark === "final" ? "Final" : mark}[${text}]`, printType(type));
  return [`${/^\p{ID_Continue}+$/u.test(name) ? name : JSON.stringify(name)}: ${qualified}`];
}

function printClass(entry: Entry, { variables, bases, flavour, keywords, decorators }: ClassShape): string[] {
  const items = [
    // The fields of a named tuple already show its items.
    ...bases.filter(({ name }) => flavour !== "NamedTuple" || name !== "builtins.tuple").map(printType),
    ...(flavour && flavour !== "Enum" ? [flavour] : []),
    ...keywords.map(([key, type]) => `${key}=${printType(type)}`),
  ];
  const head = `class ${ownName(entry)}${printVariables(variables)}`;
  const lines = items.length > 0 ? wrapped(head, items, ":") : [`${head}:`];
  return [...decoratorsFor(entry.marks), ...decorators.map((text) => `@${text}`), ...lines];
}

function linesOf(entry: Entry): string[] {
  const [name, { shape, marks }] = [ownName(entry), entry];
  switch (shape.kind) {
    case "module":
      return [`# Module ${entry.name}`];
    case "class":
      return printClass(entry, shape);
    case "function":
      return shape.signatures.flatMap((signature, _, all) => [
        ...(all.length > 1 ? ["@overload"] : []),
        ...decoratorsFor(signature.isDeprecated ? [...marks, "deprecated"] : marks),
        ...printSignature(entry, signature),
      ]);
    case "value":
      return printValue(entry, shape.type, shape.written);
    case "alias":
      return [`type ${name}${printVariables(shape.variables)} = ${printType(shape.type)}`];
    case "reference":
      return [`${name} = ${shape.target}`];
    case "constant":
      return [`${name} = ${shape.text}`];
  }
}

/** An entry's own lines, without indentation. A class's members are entries of their own. */
export function printEntry(entry: Entry): string {
  return (
    [...(entry.transform ? [`@${entry.transform}`] : []), ...linesOf(entry)].join("\n") +
    (entry.marks.includes("not exported") ? "  # not exported" : "")
  );
}
