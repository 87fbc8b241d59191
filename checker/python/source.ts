import { type Node, partsOf, syntaxTree } from "./parser.js";
import { lastUpTo } from "./search.js";

export interface Statement {
  readonly node: Node;
  /** A `clause` is an `elif`, `else`, `except`, `finally` or `case`. Its parent is the statement that it belongs to. */
  readonly kind: "simple" | "compound" | "function" | "class" | "clause" | "unreadable";
  /** Offsets in the text. Decorators and blocks are included, and comments after the last statement are not. */
  readonly start: number;
  readonly end: number;
  /** The statement whose block it is in. */
  readonly parent?: Statement;
  /** The one before it in that block. */
  readonly previous?: Statement;
  /** The statements of its block, and then its clauses. */
  readonly children: readonly Statement[];
}

interface Draft extends Statement {
  end: number;
  readonly children: Statement[];
}

const CLAUSES = ["elif", "else", "except", "finally", "case"];
const KINDS: Readonly<Record<string, Statement["kind"]>> = {
  ...Object.fromEntries(
    ["if", "for", "while", "try", "with", "match"].map((word) => [`${word}_statement`, "compound"]),
  ),
  ...Object.fromEntries(CLAUSES.map((word) => [`${word}_clause`, "clause"])),
  function_definition: "function",
  class_definition: "class",
};

/** The node of a statement without its decorators. */
export function undecorated(node: Node): Node {
  return (node.type === "decorated_definition" && node.childForFieldName("definition")) || node;
}

export function isDefinition(statement: Statement | undefined): boolean {
  return statement?.kind === "function" || statement?.kind === "class";
}

export function isImport({ node: { type } }: Statement): boolean {
  return type === "import_statement" || type === "import_from_statement" || type === "future_import_statement";
}

/** The statements around one, from the nearest outwards. */
export function enclosing({ parent }: Statement): Statement[] {
  return parent ? [parent, ...enclosing(parent)] : [];
}

/** The string of a statement that consists of one string literal. */
export function bareString({ node }: Statement): Node | undefined {
  const [only, second] = node.type === "expression_statement" ? partsOf(node) : [];
  return only?.type === "string" && !second ? only : undefined;
}

/** A parsed piece of Python. Lines end in `\n` and count from 1. */
export class PythonSource {
  readonly root: Node;
  /** Every statement, at any depth, in the order of the text. */
  readonly statements: Statement[] = [];
  /** False if the parser could not read all of it. Its answers may then be incomplete. */
  isReadable: boolean;
  readonly #lineStarts = [0];

  /** `standIn` is parsed in place of the text. It must have the same statements at the same offsets. */
  constructor(
    readonly text: string,
    standIn: string = text,
  ) {
    this.root = syntaxTree(standIn);
    this.isReadable = !this.root.hasError;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#lineStarts.push(at + 1);
    this.#addBlock(partsOf(this.root));
    // The grammar reads a stray clause such as `else: b` as an annotated variable.
    const start = this.statements[0]?.start ?? 0;
    const word = this.root.descendantForIndex(start, start + 1)?.text ?? "";
    if (word !== "case" && CLAUSES.includes(word)) this.isReadable = false;
  }

  #addBlock(nodes: readonly Node[], parent?: Draft): void {
    let previous: Statement | undefined;
    for (const node of nodes) {
      const inner = undecorated(node);
      const kind = KINDS[inner.type] ?? (node.hasError ? "unreadable" : "simple");
      const statement: Draft = {
        node,
        kind,
        start: node.startIndex,
        end: node.endIndex,
        parent,
        previous,
        children: [],
      };
      this.statements.push(statement);
      parent?.children.push(statement);
      if (kind !== "clause") previous = statement;
      if (kind !== "simple" && kind !== "unreadable") this.#addChildren(inner, statement);
    }
  }

  #addChildren(node: Node, statement: Draft): void {
    for (const part of partsOf(node)) {
      const nodes = part.type === "block" ? partsOf(part) : KINDS[part.type] === "clause" ? [part] : undefined;
      // The grammar accepts a block with nothing in it, and Python does not.
      if (nodes?.length === 0) this.isReadable = false;
      this.#addBlock(nodes ?? [], statement);
    }
    statement.end = statement.children.at(-1)?.end ?? statement.end;
  }

  lineAt(offset: number): number {
    return lastUpTo(this.#lineStarts, offset, (start) => start) + 1;
  }

  /** The offset at which a line starts. */
  startOf(line: number): number {
    return this.#lineStarts[line - 1] ?? this.text.length + 1;
  }

  /** The text between the start of its line and an offset. */
  before(offset: number): string {
    return this.text.slice(this.startOf(this.lineAt(offset)), offset);
  }

  /** The innermost statement around an offset. */
  statementAt(offset: number): Statement | undefined {
    let found = this.statements[lastUpTo(this.statements, offset, ({ start }) => start)];
    while (found && found.end <= offset) found = found.parent;
    return found;
  }

  /** The last statement that has code on a line. */
  statementOn(line: number): Statement | undefined {
    const found = this.statements[lastUpTo(this.statements, this.startOf(line + 1) - 1, ({ start }) => start)];
    return found && found.end > this.startOf(line) ? found : this.statementAt(this.startOf(line));
  }
}

/**
 * The triple-quoted strings that are statements by themselves, or that might be because the parser cannot read the code
 * around them.
 */
export function docstringsIn({ root }: PythonSource): Node[] {
  return root.descendantsOfType("string").filter((node) => {
    if (!/^[ru]?(?:"""|''')$/i.test(node.firstChild?.text ?? "")) return false;
    const { parent } = node;
    return parent?.type === "ERROR" || (parent?.type === "expression_statement" && partsOf(parent).length === 1);
  });
}
