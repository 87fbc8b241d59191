// What a module declares for those who import it: its names, and the annotations that belong to each.

import { type TypeExpression, typeExpression } from "./annotations.js";
import { type ExportChange, exportChangeOf } from "./exports.js";
import { isHiddenFromCheckers } from "./guards.js";
import { dottedName, type Node, partsOf } from "./parser.js";
import { type Imported, importBindings } from "./scopes.js";
import { isImport, PythonSource, type Statement, undecorated } from "./source.js";
import { isRuledOut, type PythonTarget } from "./targets.js";

export interface Parameter {
  readonly name: string;
  readonly kind: "positional" | "keyword-only" | "*args" | "**kwargs" | "self";
  /** How many positional arguments a call passes before this one. `self` is not among them. */
  readonly position: number;
  readonly isPositionalOnly: boolean;
  readonly hasDefault: boolean;
}

export interface Annotation {
  readonly type: TypeExpression;
  /** Missing for the type of a variable, and for a return type. */
  readonly parameter?: Parameter;
}

interface Named {
  readonly name: string;
  /** The offset of its statement. */
  readonly start: number;
  /** Set if a later `del` removes the name. Annotations may still use it. */
  readonly isDeleted?: boolean;
}

/** The parts of a `def` or a `class`, as they are written. */
interface Header {
  /** Without their `@`. */
  readonly decoratorTexts: readonly string[];
  /** The text between the brackets. */
  readonly typeParameterText: string;
}

export interface FunctionDeclaration extends Named, Header {
  readonly kind: "function";
  readonly isAsync: boolean;
  readonly parameters: readonly Parameter[];
  readonly annotations: readonly Annotation[];
  readonly decorators: readonly (readonly string[])[];
  /** Its own type parameters. */
  readonly typeParameters: readonly string[];
}

export interface ClassDeclaration extends Named, Header {
  readonly kind: "class";
  /** The text between the parentheses. */
  readonly argumentText: string;
  readonly bases: readonly (readonly string[])[];
  readonly members: readonly Declaration[];
  readonly typeParameters: readonly string[];
}

export interface VariableDeclaration extends Named {
  readonly kind: "variable";
  readonly annotation?: TypeExpression;
  /** Its value, if that is a dotted name. */
  readonly aliasOf?: readonly string[];
  /** The function whose result is its value. */
  readonly resultOf?: readonly string[];
  readonly valueText?: string;
  /** Set for a `type` statement, to the text between its brackets. */
  readonly typeParameterText?: string;
  /** Set if a method assigns it to `self`. */
  readonly isOnInstance?: boolean;
}

export interface ImportDeclaration extends Named {
  readonly kind: "import";
  readonly imported: Imported;
}

export type Declaration = FunctionDeclaration | ClassDeclaration | VariableDeclaration | ImportDeclaration;

export interface ModuleDeclarations {
  /** In the order of the text. A star import has the name `*`. */
  readonly declarations: readonly Declaration[];
  /** What the module does to `__all__`, in order. */
  readonly exportChanges: readonly ExportChange[];
  /** The first line that the parser could not read, if there is one. */
  readonly unreadableLine?: number;
  lineAt(offset: number): number;
}

/** The text of a module, and the Python versions and platforms for which it is read. Without any, all of its code counts. */
interface Reading {
  readonly text: string;
  readonly targets: readonly PythonTarget[];
}

/** These statements and those in their `if`, `try` and other blocks, without code that checkers never see. */
function inSameScope(statements: readonly Statement[], reading: Reading): Statement[] {
  const { targets } = reading;
  const isSeen = (statement: Statement): boolean =>
    !isHiddenFromCheckers(statement) && (targets.length === 0 || targets.some((one) => !isRuledOut(statement, one)));
  const isScript = ({ node }: Statement): boolean =>
    /^__name__ *==/.test(node.childForFieldName("condition")?.text ?? "");
  return statements.filter(isSeen).flatMap((statement) => {
    if (statement.kind !== "compound" && statement.kind !== "clause") return [statement];
    return inSameScope(
      statement.children.filter(({ kind }) => kind === "clause" || !isScript(statement)),
      reading,
    );
  });
}

/** The parser may have read a changed text, so a node's own text cannot be used. */
function textOf(node: Node | null | undefined, { text }: Reading, trim: number = 0): string {
  return node ? text.slice(node.startIndex + trim, node.endIndex - trim) : "";
}

function headerOf({ node }: Statement, reading: Reading): Header {
  const decorators = partsOf(node).filter(({ type }) => type === "decorator");
  return {
    decoratorTexts: decorators.map((decorator) => textOf(partsOf(decorator)[0], reading)),
    typeParameterText: textOf(undecorated(node).childForFieldName("type_parameters"), reading, 1),
  };
}

function nameOf(definition: Node): string {
  return definition.childForFieldName("name")?.text ?? "";
}

function typeParametersOf(definition: Node): string[] {
  const parameters = partsOf(definition.childForFieldName("type_parameters"));
  return parameters.flatMap((parameter) => parameter.descendantsOfType("identifier")[0]?.text ?? []);
}

/** The dotted name in `a.b`, `a.b(...)` or `a.b[...]`. */
function headOf(node: Node | undefined): string[][] {
  const name = dottedName(node?.type === "call" || node?.type === "subscript" ? partsOf(node)[0] : node);
  return name ? [name] : [];
}

function decoratorsOf({ node }: Statement): string[][] {
  const decorators = partsOf(node).filter(({ type }) => type === "decorator");
  return decorators.flatMap((decorator) => headOf(partsOf(decorator)[0]));
}

const STARRED: Readonly<Record<string, Parameter["kind"]>> = {
  list_splat_pattern: "*args",
  dictionary_splat_pattern: "**kwargs",
};

function parametersOf(definition: Node, hasSelf: boolean): { parameter: Parameter; type: Node | null }[] {
  const nodes = partsOf(definition.childForFieldName("parameters"));
  let plain: Parameter["kind"] = "positional";
  const slash = nodes.findIndex(({ type }) => type === "positional_separator");
  return nodes
    .filter(({ type }) => type !== "positional_separator")
    .flatMap((node, index) => {
      const target = node.type.endsWith("_parameter") ? (partsOf(node)[0] ?? node) : node;
      const kind = STARRED[target.type] ?? (hasSelf && index === 0 ? "self" : plain);
      if (kind === "*args" || node.type === "keyword_separator") plain = "keyword-only";
      const name = target.descendantsOfType("identifier")[0]?.text;
      const facts = {
        position: index - Number(hasSelf),
        isPositionalOnly: index < slash,
        hasDefault: node.type.includes("default"),
      };
      return name === undefined ? [] : [{ parameter: { name, kind, ...facts }, type: node.childForFieldName("type") }];
    });
}

/** What an assignment binds: `a` and `b` in both `a = b = 1` and `a, b = pair`. */
function targetsOf(node: Node | null | undefined): Node[] {
  if (node?.type === "assignment") {
    const right = node.childForFieldName("right");
    return [...targetsOf(node.childForFieldName("left")), ...(right?.type === "assignment" ? targetsOf(right) : [])];
  }
  return node && /^(?:pattern_list|\w+_pattern)$/.test(node.type)
    ? partsOf(node).flatMap(targetsOf)
    : node
      ? [node]
      : [];
}

/** The attributes that a method sets, as in `self.size = 0`. */
function attributesSetBy(method: Statement, self: string, reading: Reading): VariableDeclaration[] {
  return inSameScope(method.children, reading).flatMap(({ node, start }) => {
    const [assignment] = node.type === "expression_statement" ? partsOf(node) : [];
    if (assignment?.type !== "assignment") return [];
    const type = assignment.childForFieldName("type");
    return targetsOf(assignment).flatMap((target): VariableDeclaration[] => {
      const [owner, name, more] = dottedName(target) ?? [];
      if (owner !== self || name === undefined || more !== undefined) return [];
      return [
        { kind: "variable", name, start, annotation: type ? typeExpression(type) : undefined, isOnInstance: true },
      ];
    });
  });
}

function readFunction(statement: Statement, inClass: boolean, reading: Reading): Declaration[] {
  const definition = undecorated(statement.node);
  const decorators = decoratorsOf(statement);
  const hasSelf = inClass && !decorators.some((name) => name.at(-1) === "staticmethod");
  const typed = parametersOf(definition, hasSelf);
  const returned = { parameter: undefined, type: definition.childForFieldName("return_type") };
  const annotations = [...typed, returned].flatMap(({ parameter, type }) =>
    type ? [{ parameter, type: typeExpression(type) }] : [],
  );
  const parameters = typed.map(({ parameter }) => parameter);
  const self = parameters.find(({ kind }) => kind === "self")?.name;
  const declaration: FunctionDeclaration = {
    ...{
      kind: "function",
      name: nameOf(definition),
      start: definition.startIndex,
      parameters,
      annotations,
      decorators,
    },
    isAsync: definition.firstChild?.type === "async",
    typeParameters: typeParametersOf(definition),
    ...headerOf(statement, reading),
  };
  return [declaration, ...(self === undefined ? [] : attributesSetBy(statement, self, reading))];
}

function readClass(statement: Statement, reading: Reading): ClassDeclaration {
  const definition = undecorated(statement.node);
  const list = definition.childForFieldName("superclasses");
  return {
    kind: "class",
    name: nameOf(definition),
    start: definition.startIndex,
    bases: partsOf(list).flatMap(headOf),
    argumentText: textOf(list, reading, 1),
    members: readScope(inSameScope(statement.children, reading), true, reading),
    typeParameters: typeParametersOf(definition),
    ...headerOf(statement, reading),
  };
}

/** One declaration for each name in `a: T = value`, `a = b = value` or `a, b = value`. */
function readAssignment(node: Node | undefined, reading: Reading): VariableDeclaration[] {
  if (node?.type !== "assignment") return [];
  let value: Node | undefined = node;
  while (value?.type === "assignment") value = value.childForFieldName("right") ?? undefined;
  const type = node.childForFieldName("type");
  const whole = {
    annotation: type ? typeExpression(type) : undefined,
    aliasOf: dottedName(value),
    resultOf: value?.type === "call" ? headOf(value)[0] : undefined,
    valueText: value && textOf(value, reading),
  };
  return targetsOf(node)
    .filter((target) => target.type === "identifier")
    .map((target) => ({
      kind: "variable",
      name: target.text,
      start: node.startIndex,
      ...(target.parent?.type === "assignment" && whole),
    }));
}

function readTypeAlias(node: Node, reading: Reading): VariableDeclaration[] {
  const [left, right] = [node.childForFieldName("left"), node.childForFieldName("right")];
  const [name] = left?.descendantsOfType("identifier") ?? [];
  const written = {
    valueText: textOf(right, reading),
    typeParameterText: /\[(.*)\]/s.exec(textOf(left, reading))?.[1] ?? "",
  };
  const aliasOf = dottedName(partsOf(right)[0]);
  return name ? [{ kind: "variable", name: name.text, start: node.startIndex, aliasOf, ...written }] : [];
}

function readStatement(statement: Statement, inClass: boolean, reading: Reading): Declaration[] {
  const { kind, node, start } = statement;
  if (kind === "function") return readFunction(statement, inClass, reading);
  if (kind === "class") return [readClass(statement, reading)];
  if (kind === "unreadable") return [];
  if (isImport(statement))
    return importBindings(node).flatMap(({ name, imported }) =>
      imported ? [{ kind: "import", name, start, imported }] : [],
    );
  if (node.type === "type_alias_statement") return readTypeAlias(node, reading);
  return node.type === "expression_statement" ? readAssignment(partsOf(node)[0], reading) : [];
}

function readScope(statements: readonly Statement[], inClass: boolean, reading: Reading): Declaration[] {
  const deleted = new Map<string, number>();
  for (const { node, start } of statements.filter((one) => one.node.type === "delete_statement")) {
    const targets = partsOf(node).flatMap((part) =>
      part.type === "identifier" ? [part] : /list|tuple/.test(part.type) ? partsOf(part) : [],
    );
    for (const { text } of targets) deleted.set(text, start);
  }
  return statements
    .flatMap((statement) => readStatement(statement, inClass, reading))
    .map((one) => (one.start < (deleted.get(one.name) ?? 0) ? { ...one, isDeleted: true } : one));
}

/** The innermost node that the parser could not read. */
function firstError(node: Node): Node {
  const inner = node.children.find((child) => child.hasError);
  return inner ? firstError(inner) : node;
}

export function declarationsIn(text: string, targets: readonly PythonTarget[] = []): ModuleDeclarations {
  const source = new PythonSource(text);
  const reading = { text, targets };
  const statements = inSameScope(
    source.statements.filter(({ parent }) => !parent),
    reading,
  );
  return {
    declarations: readScope(statements, false, reading),
    exportChanges: statements.flatMap((statement) => exportChangeOf(statement) ?? []),
    unreadableLine: source.isReadable ? undefined : source.lineAt(firstError(source.root).startIndex),
    lineAt: (offset) => source.lineAt(offset),
  };
}
