// A guard is a condition on the Python version, the platform or `TYPE_CHECKING`. A checker may skip guarded code on
// purpose.

import { dottedName, type Node, partsOf } from "./parser.js";
import { type Binding, type Scope, scopeOf } from "./scopes.js";
import { isDefinition, type PythonSource, type Statement } from "./source.js";

/** The values that follow from a test's Python version and platform, and that every checker evaluates. */
const SETTINGS = ["sys.version_info", "sys.platform"];
/** Other values that describe the system, and that only some checkers evaluate. */
const SYSTEM = ["sys.hexversion", "sys.implementation", "os.name", "platform"];
/** Checkers recognize these by name, wherever they are imported from. */
const CONSTANTS = ["TYPE_CHECKING", "MYPY"];

/** The full dotted name that an imported name refers to, such as `sys.platform` after `from sys import platform`. */
function importedName({ name, imported }: Binding): string | undefined {
  if (imported?.member !== undefined) return `${imported.module}.${imported.member}`;
  return imported && (imported.alias === undefined ? name : imported.module);
}

/** The expressions that decide whether a statement's own block runs, or for an `assert`, the code after it. */
export function conditionsOf({ node }: Statement): Node[] {
  if (node.type === "assert_statement") return partsOf(node).slice(0, 1);
  return ["condition", "subject", "guard"].flatMap((field) => node.childrenForFieldName(field));
}

function isConstant(condition: Node | undefined): boolean {
  return CONSTANTS.includes(dottedName(condition)?.at(-1) ?? "");
}

function needsConstantOff(condition: Node | undefined): boolean {
  if (condition?.type === "not_operator") return isConstant(partsOf(condition)[0]);
  const isAnd = condition?.childForFieldName("operator")?.text === "and";
  return (isAnd || condition?.type === "parenthesized_expression") && partsOf(condition).some(needsConstantOff);
}

/** Whether a statement is under `if not TYPE_CHECKING:`, or in a later branch of `if TYPE_CHECKING:`. */
export function isHiddenFromCheckers({ kind, parent }: Statement): boolean {
  if (!parent) return false;
  const [condition] = conditionsOf(parent);
  return (kind === "clause" ? isConstant(condition) : needsConstantOff(condition)) || isHiddenFromCheckers(parent);
}

export class Guards {
  readonly #scopes: ReadonlyMap<number, Scope>;
  readonly #followed = new Map<Binding, boolean>();

  /** `about` says which values a condition must read to count as a guard. */
  constructor(
    source: PythonSource,
    private readonly about: "settings" | "system",
  ) {
    const scopes = scopeOf([source.root]).all();
    this.#scopes = new Map(scopes.flatMap((scope) => scope.reads.map(({ offset }) => [offset, scope])));
  }

  /**
   * Whether an expression reads a value such as `sys.platform`, directly or through a variable such as `IS_WINDOWS`.
   */
  isAboutTarget(expression: Node): boolean {
    return expression.descendantsOfType(["identifier", "attribute"]).some((node) => {
      const [name = "", ...attributes] = dottedName(node) ?? [];
      const scope = this.#scopes.get(node.startIndex);
      if (!scope) return false;
      const { bindings } = scope.ownerOf({ name, offset: node.startIndex });
      return bindings.some((found) => found.name === name && this.#leadsToFact(found, attributes));
    });
  }

  #leadsToFact(binding: Binding, attributes: readonly string[]): boolean {
    const imported = importedName(binding);
    if (imported !== undefined) {
      const whole = `${[imported, ...attributes].join(".")}.`;
      return (this.about === "settings" ? SETTINGS : SYSTEM).some((fact) => whole.startsWith(`${fact}.`));
    }
    if (!this.#followed.has(binding)) {
      // Set before the recursion, because a variable may be assigned from itself.
      this.#followed.set(binding, false);
      this.#followed.set(binding, binding.value !== undefined && this.isAboutTarget(binding.value));
    }
    return this.#followed.get(binding) === true;
  }

  #tests(statement: Statement): boolean {
    return conditionsOf(statement).some((condition) => this.isAboutTarget(condition));
  }

  /** Whether a guard decides if the block of this statement or clause runs. */
  guardsBlockOf(header: Statement): boolean {
    const { kind, parent, start } = header;
    if (kind !== "clause" || !parent) return this.#tests(header);
    const clauses = parent.children.filter((other) => other.kind === "clause" && other.start <= start);
    return [parent, ...clauses].some((statement) => this.#tests(statement));
  }

  /** Whether a statement contains a guard, which may then decide whether the code after the statement runs. */
  isIn(statement: Statement): boolean {
    return !isDefinition(statement) && (this.#tests(statement) || statement.children.some((child) => this.isIn(child)));
  }
}
