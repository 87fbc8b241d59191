// Finds the page-level names that one step of an example binds and reads.

import { type Node, syntaxTree } from "../../../checker/python/parser.js";
import { type Binding, type Imported, type Occurrence, type Scope, scopeOf } from "../../../checker/python/scopes.js";
import { lastUpTo } from "../../../checker/python/search.js";
import { enclosing, isDefinition, type PythonSource, type Statement } from "../../../checker/python/source.js";
import { groupBy, remember } from "../../collections/collections.js";

/** The top-level statements of a step, and its lines from `first` up to and including `last`. */
export interface StatementGroup {
  readonly source: PythonSource;
  readonly statements: readonly Statement[];
  readonly first: number;
  readonly last: number;
}

/** A place in the lines of a step. Both count from 0. */
export interface StepPosition {
  readonly line: number;
  readonly index: number;
}

export interface Bound extends Pick<Binding, "name" | "kind" | "imported"> {
  /** The index of its line among the lines of the step. */
  readonly lineIndex: number;
  readonly hasValue: boolean;
  readonly isClass: boolean;
  /** For an import, an import statement that binds only this name. */
  readonly importLine?: string;
}

export interface Names {
  readonly binds: readonly Bound[];
  /** The names that it may read before it has bound them. */
  readonly reads: ReadonlySet<string>;
  /** The names that only its function bodies and quoted annotations read. They may be bound later. */
  readonly deferred: ReadonlySet<string>;
  /** The names in other strings, which may be types, as in `list["Node"]`, or plain text, as in `row["size"]`. */
  readonly quoted: ReadonlySet<string>;
  /** The names in its annotations, which some versions of Python evaluate only on demand. */
  readonly annotated: ReadonlySet<string>;
  /** For each name that one statement reads and then rebinds, as in `a = f(a)`, the places where it is read. */
  readonly readsBeforeRebinding: ReadonlyMap<string, readonly StepPosition[]>;
  /** The names whose types it may narrow for what follows. */
  readonly narrows: readonly string[];
}

export function positionInStep({ source, first }: StatementGroup, offset: number): StepPosition {
  return { line: source.lineAt(offset) - first, index: source.before(offset).length };
}

export function importStatementOf({ module, member, alias }: Imported): string {
  return `${member === undefined ? `import ${module}` : `from ${module} import ${member}`}${alias ? ` as ${alias}` : ""}`;
}

/** The page's names in the strings that surely are types, or in those that may be. */
function quotedNames(module: Scope, areCertain: boolean): string[] {
  return module.all().flatMap((scope) =>
    scope.quoted
      .filter(({ isCertain }) => isCertain === areCertain)
      .flatMap(({ text, offset }) => {
        const tree = syntaxTree(`(${text})`);
        const names = tree.hasError ? [] : scopeOf([tree]).reads.map(({ name }) => name);
        return names.filter((name) => scope.ownerOf({ name, offset }) === module);
      }),
  );
}

/** The names that functions declare `global`, which the page must have for them. */
function declaredGlobal(module: Scope): string[] {
  return module.all().flatMap(({ declared }) => [...declared.keys()].filter((name) => declared.get(name) === "global"));
}

/** Whether a statement is unconditional, which means that it is nested only in `with` statements. */
function alwaysRuns(statement: Statement): boolean {
  return enclosing(statement).every(({ node }) => node.type === "with_statement");
}

function narrows(statement: Statement | undefined): boolean {
  const tests = statement?.node.type === "assert_statement" || statement?.node.type === "if_statement";
  return tests && !enclosing(statement).some(isDefinition);
}

/** The annotations of some statements that are not inside another one, in order. */
function annotationsIn(statements: readonly Statement[]): Node[] {
  const outer: Node[] = [];
  for (const node of statements.flatMap((statement) => statement.node.descendantsOfType("type")))
    if (node.startIndex >= (outer.at(-1)?.endIndex ?? 0)) outer.push(node);
  return outer;
}

/** Sorts the reads of the page's names by when they happen. */
function sortReads(
  group: StatementGroup,
  module: Scope,
  bindings: readonly Binding[],
): Omit<Names, "binds" | "quoted"> {
  const { source } = group;
  const names = {
    reads: new Set<string>(),
    deferred: new Set<string>(),
    annotated: new Set<string>(),
    readsBeforeRebinding: new Map<string, StepPosition[]>(),
    narrows: [] as string[],
  };
  const annotations = annotationsIn(group.statements);
  const firsts = new Map([...groupBy(bindings, ({ name }) => name)].map(([name, all]) => [name, all[0]]));
  const isReadBeforeRebinding = ({ name }: Occurrence, statement: Statement | undefined): boolean => {
    const first = firsts.get(name);
    if (!statement || !first || first.kind === "deletion" || names.reads.has(name)) return false;
    return statement.kind !== "function" && source.statementAt(first.offset) === statement && alwaysRuns(statement);
  };
  const all = module
    .all()
    .flatMap((scope) =>
      scope.reads.filter((read) => scope.ownerOf(read) === module).map((read) => ({ ...read, scope })),
    );
  for (const read of all.sort((a, b) => a.offset - b.offset)) {
    const { name, offset, scope } = read;
    const statement = source.statementAt(offset);
    const isBound = (firsts.get(name)?.from ?? Infinity) <= offset;
    if (!isBound && isReadBeforeRebinding(read, statement))
      remember(names.readsBeforeRebinding, name, () => []).push(positionInStep(group, offset));
    else if (scope.isDeferred) names.deferred.add(name);
    else if (!isBound && firsts.get(name)?.kind !== "definition") names.reads.add(name);
    if (offset < (annotations[lastUpTo(annotations, offset, ({ startIndex }) => startIndex)]?.endIndex ?? 0))
      names.annotated.add(name);
    if (narrows(statement)) names.narrows.push(name);
  }
  return names;
}

export function namesOf(group: StatementGroup): Names {
  const module = scopeOf(group.statements.map(({ node }) => node));
  // `a += 1` updates a variable and does not redefine it.
  const bindings = module.bindings.filter(({ kind }) => kind !== "update");
  const { deferred, ...others } = sortReads(group, module, bindings);
  return {
    ...others,
    binds: bindings.map(({ name, offset, kind, value, imported }) => ({
      name,
      lineIndex: positionInStep(group, offset).line,
      kind,
      imported,
      hasValue: value !== undefined,
      isClass: kind === "definition" && group.source.statementAt(offset)?.kind === "class",
      importLine: imported && importStatementOf(imported),
    })),
    deferred: new Set([...deferred, ...declaredGlobal(module), ...quotedNames(module, true)]),
    quoted: new Set(quotedNames(module, false)),
  };
}
