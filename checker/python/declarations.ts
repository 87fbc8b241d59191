// What a module declares for those who import it: its names, and the annotations that belong to each.

import { type TypeExpression, typeExpression } from "./annotations.js";
import { type ExportChange, exportChangeOf } from "./exports.js";
import { isHiddenFromCheckers } from "./guards.js";
import { dottedName, type Node, partsOf } from "./parser.js";
import { type Imported, importBindings } from "./scopes.js";
import { isImport, PythonSource, type Statement, undecorated } from "./source.js";

export interface Parameter {
  readonly name: string;
  readonly kind: "positional" | "keyword-only" | "*args" | "**kwargs" | "self";
  /** How many positional arguments a call passes before this one. `self` is not among them. */
  readonly position: number;
}

export interface Annotation {
  readonly type: TypeExpression;
  /** Missing for the type of a variable, and for a return type. */
  readonly parameter?: Parameter;
}

interface Named {
  readonly name: string;
}

export interface FunctionDeclaration extends Named {
  readonly kind: "function";
  readonly annotations: readonly Annotation[];
  readonly decorators: readonly (readonly string[])[];
  /** Its own type parameters. */
  readonly typeParameters: readonly string[];
}

export interface ClassDeclaration extends Named {
  readonly kind: "class";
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

/** These statements and those in their `if`, `try` and other blocks, without code that checkers never see. */
function inSameScope(statements: readonly Statement[]): Statement[] {
  return statements
    .filter((statement) => !isHiddenFromCheckers(statement))
    .flatMap((statement) =>
      statement.kind === "compound" || statement.kind === "clause" ? inSameScope(statement.children) : [statement],
    );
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
  return nodes
    .filter(({ type }) => type !== "positional_separator")
    .flatMap((node, index) => {
      const target = node.type.endsWith("_parameter") ? (partsOf(node)[0] ?? node) : node;
      const kind = STARRED[target.type] ?? (hasSelf && index === 0 ? "self" : plain);
      if (kind === "*args" || node.type === "keyword_separator") plain = "keyword-only";
      const name = target.descendantsOfType("identifier")[0]?.text;
      const position = index - Number(hasSelf);
      return name === undefined ? [] : [{ parameter: { name, kind, position }, type: node.childForFieldName("type") }];
    });
}

/** The annotated attributes that a method sets, as in `self.size: int = 0`. */
function attributesSetBy(method: Statement, self: string): VariableDeclaration[] {
  return inSameScope(method.children).flatMap(({ node }) => {
    const [assignment] = node.type === "expression_statement" ? partsOf(node) : [];
    const type = assignment?.type === "assignment" ? assignment.childForFieldName("type") : null;
    const [owner, name, more] = dottedName(assignment?.childForFieldName("left")) ?? [];
    if (!type || owner !== self || name === undefined || more !== undefined) return [];
    return [{ kind: "variable", name, annotation: typeExpression(type) }];
  });
}

function readFunction(statement: Statement, inClass: boolean): Declaration[] {
  const definition = undecorated(statement.node);
  const decorators = decoratorsOf(statement);
  const hasSelf = inClass && !decorators.some((name) => name.at(-1) === "staticmethod");
  const parameters = parametersOf(definition, hasSelf);
  const returned = { parameter: undefined, type: definition.childForFieldName("return_type") };
  const annotations = [...parameters, returned].flatMap(({ parameter, type }) =>
    type ? [{ parameter, type: typeExpression(type) }] : [],
  );
  const self = parameters.find(({ parameter }) => parameter.kind === "self")?.parameter.name;
  const typeParameters = typeParametersOf(definition);
  return [
    { kind: "function", name: nameOf(definition), annotations, decorators, typeParameters },
    ...(self === undefined ? [] : attributesSetBy(statement, self)),
  ];
}

function readClass({ node, children }: Statement): ClassDeclaration {
  const definition = undecorated(node);
  return {
    kind: "class",
    name: nameOf(definition),
    bases: partsOf(definition.childForFieldName("superclasses")).flatMap(headOf),
    members: inSameScope(children).flatMap((statement) => readStatement(statement, true)),
    typeParameters: typeParametersOf(definition),
  };
}

/** One declaration for each name in `a: T = value` or `a = b = value`. */
function readAssignment(node: Node | undefined): VariableDeclaration[] {
  const assignments: Node[] = [];
  let value = node;
  for (; value?.type === "assignment"; value = value.childForFieldName("right") ?? undefined) assignments.push(value);
  const [aliasOf, resultOf] = [dottedName(value), value?.type === "call" ? headOf(value)[0] : undefined];
  return assignments.flatMap((assignment) => {
    const [left, type] = [assignment.childForFieldName("left"), assignment.childForFieldName("type")];
    const annotation = type ? typeExpression(type) : undefined;
    return left?.type === "identifier" ? [{ kind: "variable", name: left.text, annotation, aliasOf, resultOf }] : [];
  });
}

function readTypeAlias(node: Node): VariableDeclaration[] {
  const [name] = node.childForFieldName("left")?.descendantsOfType("identifier") ?? [];
  const aliasOf = dottedName(partsOf(node.childForFieldName("right"))[0]);
  return name ? [{ kind: "variable", name: name.text, aliasOf }] : [];
}

function readStatement(statement: Statement, inClass: boolean): Declaration[] {
  const { kind, node } = statement;
  if (kind === "function") return readFunction(statement, inClass);
  if (kind === "class") return [readClass(statement)];
  if (kind === "unreadable") return [];
  if (isImport(statement))
    return importBindings(node).flatMap(({ name, imported }) => (imported ? [{ kind: "import", name, imported }] : []));
  if (node.type === "type_alias_statement") return readTypeAlias(node);
  return node.type === "expression_statement" ? readAssignment(partsOf(node)[0]) : [];
}

/** The innermost node that the parser could not read. */
function firstError(node: Node): Node {
  const inner = node.children.find((child) => child.hasError);
  return inner ? firstError(inner) : node;
}

export function declarationsIn(text: string): ModuleDeclarations {
  const source = new PythonSource(text);
  const statements = inSameScope(source.statements.filter(({ parent }) => !parent));
  return {
    declarations: statements.flatMap((statement) => readStatement(statement, false)),
    exportChanges: statements.flatMap((statement) => exportChangeOf(statement) ?? []),
    unreadableLine: source.isReadable ? undefined : source.lineAt(firstError(source.root).startIndex),
    lineAt: (offset) => source.lineAt(offset),
  };
}
