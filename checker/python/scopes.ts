// Finds the names that code binds and reads in each scope. A test compares the results with CPython's `symtable`.

import { dottedName, type Node, partsOf, stringContent } from "./parser.js";

export interface Occurrence {
  readonly name: string;
  readonly offset: number;
}

/** What an import binds: `module` itself, or a `member` of it. */
export interface Imported {
  readonly module: string;
  readonly member?: string;
  readonly alias?: string;
}

export interface Binding extends Occurrence {
  /** A `target` is that of a loop, an `as`, a `:=` or a pattern. An `update` is an assignment such as `+=`. */
  readonly kind:
    | "import"
    | "definition"
    | "assignment"
    | "declaration"
    | "update"
    | "target"
    | "parameter"
    | "deletion";
  /** The offset at which the binding takes effect. In `a = f(a)` that is the end of the statement. */
  readonly from: number;
  readonly imported?: Imported;
  /** What is assigned to it. */
  readonly value?: Node;
}

/**
 * A string that may be a forward reference. It certainly is one in an annotation, and may be one in `a["b"]` or
 * `f("b")`.
 */
export interface QuotedType {
  readonly text: string;
  readonly offset: number;
  readonly isCertain: boolean;
}

export class Scope {
  readonly bindings: Binding[] = [];
  readonly reads: Occurrence[] = [];
  readonly quoted: QuotedType[] = [];
  readonly children: Scope[] = [];
  /** The names of its `global` and `nonlocal` statements. */
  readonly declared = new Map<string, "global" | "nonlocal">();
  readonly #firstBound = new Map<string, number>();

  /** An `alias` is the value of a `type` statement, and `generic` holds type parameters. */
  constructor(
    readonly kind: "module" | "class" | "function" | "comprehension" | "generic" | "alias",
    readonly parent?: Scope,
  ) {
    parent?.children.push(this);
  }

  bind(binding: Binding): void {
    this.bindings.push(binding);
    this.#firstBound.set(binding.name, Math.min(binding.from, this.#firstBound.get(binding.name) ?? binding.from));
  }

  /** Whether its code runs only when something calls it or asks for its value. */
  get isDeferred(): boolean {
    return this.kind === "function" || this.kind === "alias" || this.parent?.isDeferred === true;
  }

  /** This scope and all within it. */
  all(): Scope[] {
    const scopes: Scope[] = [this];
    for (const scope of scopes) scopes.push(...scope.children);
    return scopes;
  }

  /** The scope that a name used here resolves to. For a builtin or an undefined name, that is the module. */
  ownerOf({ name, offset }: Occurrence): Scope {
    let [scope, seesClass]: [Scope, boolean] = [this, true];
    for (; scope.parent; scope = scope.parent) {
      const isVisible = scope.kind !== "class" || seesClass;
      if (isVisible && scope.declared.get(name) === "global") break;
      const from = scope.declared.has(name) ? undefined : scope.#firstBound.get(name);
      // A class body looks outside for a name that it has not bound yet.
      if (isVisible && from !== undefined && (scope.kind !== "class" || from <= offset)) return scope;
      seesClass &&= scope.kind === "generic" || scope.kind === "alias";
    }
    while (scope.parent) scope = scope.parent;
    return scope;
  }
}

/** The position of a node in the code, as far as it affects what its names mean. */
interface Context {
  readonly scope: Scope;
  /** Set in a place whose names are bound, such as the left of an assignment. */
  readonly target?: Pick<Binding, "kind" | "from" | "value">;
  /** How a string literal here is interpreted. */
  readonly strings?: "type" | "maybe a type";
  readonly inPattern?: boolean;
}

type Visit = (node: Node | null | undefined, context: Context) => void;
type Rule = (node: Node, context: Context, visit: Visit) => void;

function visitParts(node: Node | null | undefined, context: Context, visit: Visit): void {
  for (const part of partsOf(node)) visit(part, context);
}

function binding(scope: Scope, kind: Binding["kind"], after: Node, value?: Node): Context {
  return { scope, target: { kind, from: after.endIndex, value } };
}

/** The names that an `import` statement binds. A wildcard import gives the name `*`. */
export function importBindings(node: Node): Binding[] {
  const text = (name: Node | null): string | undefined => name?.text.replace(/[\s\\]/g, "");
  const from = node.type === "future_import_statement" ? "__future__" : text(node.childForFieldName("module_name"));
  const items = [
    ...node.childrenForFieldName("name"),
    ...partsOf(node).filter(({ type }) => type === "wildcard_import"),
  ];
  return items.map((item) => {
    const [written = "", alias] = [text(item.childForFieldName("name") ?? item), text(item.childForFieldName("alias"))];
    const imported = from === undefined ? { module: written, alias } : { module: from, member: written, alias };
    const name = alias ?? written.split(".")[0] ?? "";
    return { name, offset: item.startIndex, kind: "import", from: node.endIndex, imported };
  });
}

/** The scope of a list of type parameters, or the one around it if there is no list. */
function genericScope(parameters: Node | null | undefined, outer: Scope, visit: Visit): Scope {
  if (!parameters) return outer;
  const scope = new Scope("generic", outer);
  for (const parameter of partsOf(parameters)) {
    const [name] = parameter.descendantsOfType("identifier");
    if (name) scope.bind({ name: name.text, offset: name.startIndex, kind: "parameter", from: 0 });
    visit(parameter, { scope });
  }
  return scope;
}

const visitFunction: Rule = (node, { scope: outer }, visit) => {
  const generic = genericScope(node.childForFieldName("type_parameters"), outer, visit);
  const scope = new Scope("function", generic);
  visit(node.childForFieldName("name"), binding(outer, "definition", node));
  for (const parameter of partsOf(node.childForFieldName("parameters"))) {
    const isPlain = !parameter.type.endsWith("_parameter");
    visit(isPlain ? parameter : partsOf(parameter)[0], binding(scope, "parameter", parameter));
    visit(parameter.childForFieldName("type"), { scope: generic });
    visit(parameter.childForFieldName("value"), { scope: outer });
  }
  visit(node.childForFieldName("return_type"), { scope: generic });
  visit(node.childForFieldName("body"), { scope });
};

const visitClass: Rule = (node, { scope: outer }, visit) => {
  const generic = genericScope(node.childForFieldName("type_parameters"), outer, visit);
  visit(node.childForFieldName("name"), binding(outer, "definition", node));
  visit(node.childForFieldName("superclasses"), { scope: generic });
  visit(node.childForFieldName("body"), { scope: new Scope("class", generic) });
};

const visitAlias: Rule = (node, { scope }, visit) => {
  const [left] = partsOf(node.childForFieldName("left"));
  const [name, parameters] = left?.type === "generic_type" ? partsOf(left) : [left];
  if (name?.type === "identifier") {
    visit(name, binding(scope, "definition", node));
    visit(node.childForFieldName("right"), { scope: new Scope("alias", genericScope(parameters, scope, visit)) });
    return;
  }
  // The grammar takes `type(a).b = c` for such a statement.
  scope.reads.push({ name: "type", offset: node.startIndex });
  for (const side of partsOf(node)) visitParts(side, { scope }, visit);
};

const visitComprehension: Rule = (node, { scope: outer }, visit) => {
  const scope = new Scope("comprehension", outer);
  const first = partsOf(node).find(({ type }) => type === "for_in_clause");
  for (const part of partsOf(node)) {
    if (part.type !== "for_in_clause") visit(part, { scope });
    visit(part.type === "for_in_clause" ? part.childForFieldName("left") : undefined, binding(scope, "target", part));
    // Only the first iterable is evaluated outside.
    for (const iterable of part.type === "for_in_clause" ? part.childrenForFieldName("right") : [])
      visit(iterable, { scope: part.id === first?.id ? outer : scope });
  }
};

const visitAssignment: Rule = (node, { scope }, visit) => {
  const [annotation, value] = [node.childForFieldName("type"), node.childForFieldName("right") ?? undefined];
  const left = node.childForFieldName("left");
  // `(a): int` declares nothing.
  if (value || left?.type !== "tuple_pattern")
    visit(left, binding(scope, annotation ? "declaration" : "assignment", node, value));
  visit(annotation, { scope });
  visit(value, { scope, strings: annotation?.text.endsWith("TypeAlias") ? "type" : undefined });
};

const visitSubscript: Rule = (node, { scope, strings = "maybe a type" }, visit) => {
  const [value, ...rest] = partsOf(node);
  const items = node.type === "generic_type" ? partsOf(rest[0]).flatMap(partsOf) : rest;
  const name = dottedName(value)?.at(-1);
  visit(value, { scope });
  items.forEach((item, index) => {
    const holdsValues = name === "Literal" || (name === "Annotated" && index > 0);
    visit(item, { scope, strings: holdsValues ? undefined : strings });
  });
};

const visitImport: Rule = (node, { scope }) => {
  for (const found of importBindings(node)) scope.bind(found);
};

function declaring(word: "global" | "nonlocal"): Rule {
  return (node, { scope }) => {
    for (const { text } of partsOf(node)) scope.declared.set(text, word);
  };
}

/** The rules for nodes whose children do not simply inherit the node's context. */
const RULES: Readonly<Record<string, Rule>> = {
  identifier(node, { scope, target, inPattern }) {
    // Python reads a name in this normal form.
    const occurrence = { name: node.text.normalize("NFKC"), offset: node.startIndex };
    if (target) scope.bind({ ...occurrence, ...target });
    else if (inPattern) scope.bind({ ...occurrence, kind: "target", from: node.endIndex });
    if (target ? target.kind === "update" || target.kind === "deletion" : !inPattern) scope.reads.push(occurrence);
  },
  string(node, { scope, strings }, visit) {
    const text = stringContent(node);
    if (text === undefined) visitParts(node, { scope }, visit);
    else if (strings) scope.quoted.push({ text, offset: node.startIndex, isCertain: strings === "type" });
  },
  attribute: (node, { scope }, visit) => visit(partsOf(node)[0], { scope }),
  member_type: (node, { scope }, visit) => visit(partsOf(node)[0], { scope }),
  type: (node, { scope }, visit) => visitParts(node, { scope, strings: "type" }, visit),
  subscript: visitSubscript,
  generic_type: visitSubscript,
  argument_list: (node, { scope }, visit) => visitParts(node, { scope, strings: "maybe a type" }, visit),
  keyword_argument: (node, context, visit) => visit(node.childForFieldName("value"), context),
  assignment: visitAssignment,
  augmented_assignment(node, { scope }, visit) {
    visit(node.childForFieldName("left"), binding(scope, "update", node));
    visit(node.childForFieldName("right"), { scope });
  },
  named_expression(node, { scope }, visit) {
    let owner = scope;
    while (owner.kind === "comprehension" && owner.parent) owner = owner.parent;
    visit(node.childForFieldName("name"), binding(owner, "target", node));
    visit(node.childForFieldName("value"), { scope });
  },
  for_statement(node, { scope }, visit) {
    const [target, ...rest] = partsOf(node);
    visit(target, binding(scope, "target", rest[0] ?? node));
    for (const part of rest) visit(part, { scope });
  },
  as_pattern_target: (node, { scope }, visit) => visitParts(node, binding(scope, "target", node), visit),
  delete_statement: (node, { scope }, visit) => visitParts(node, binding(scope, "deletion", node), visit),
  case_pattern: (node, { scope }, visit) => visitParts(node, { scope, inPattern: true }, visit),
  keyword_pattern(node, context, visit) {
    for (const part of partsOf(node).slice(1)) visit(part, context);
  },
  class_pattern(node, context, visit) {
    for (const [index, part] of partsOf(node).entries()) visit(part, index === 0 ? { scope: context.scope } : context);
  },
  // In a pattern a lone name captures, and a dotted one is a value.
  dotted_name(node, context, visit) {
    const [first, second] = partsOf(node);
    visit(first, second ? { scope: context.scope } : context);
  },
  // The grammar takes `print >> a` and `print -1` for statements of Python 2.
  print_statement(node, context, visit) {
    context.scope.reads.push({ name: "print", offset: node.startIndex });
    visitParts(node, context, visit);
  },
  function_definition: visitFunction,
  lambda: visitFunction,
  class_definition: visitClass,
  type_alias_statement: visitAlias,
  list_comprehension: visitComprehension,
  set_comprehension: visitComprehension,
  dictionary_comprehension: visitComprehension,
  generator_expression: visitComprehension,
  import_statement: visitImport,
  import_from_statement: visitImport,
  future_import_statement: visitImport,
  global_statement: declaring("global"),
  nonlocal_statement: declaring("nonlocal"),
};

/** The module's scope, for a whole tree or for some of its top-level statements. */
export function scopeOf(nodes: readonly Node[]): Scope {
  const module = new Scope("module");
  // Uses a work list instead of recursion, because an expression can be nested deeper than the call stack allows.
  const waiting = nodes.map((node): [Node, Context] => [node, { scope: module }]);
  const visit: Visit = (node, context) => void (node && waiting.push([node, context]));
  for (const [node, context] of waiting) (RULES[node.type] ?? visitParts)(node, context, visit);
  for (const { bindings } of module.all()) bindings.sort((a, b) => a.offset - b.offset);
  return module;
}
