import { unique } from "../../collections/collections.js";
import type { Statement } from "./statements.js";
import { separatorsAfter, sourceOf, statementsIn } from "./statements.js";

/** A call of `assert_type` that a checker is expected to evaluate. Lines count from 1, and offsets in `statement.code`. */
export interface AssertTypeCall {
  readonly statement: Statement;
  /** How the function is written. */
  readonly callee: string;
  readonly start: number;
  /** The comma before the type. */
  readonly comma: number;
  /** The closing parenthesis. */
  readonly end: number;
}

const TYPING = "typing(?:_extensions)?";
const GUARD = String.raw`version_info|hexversion|\bplatform\b|\bos\s*\.\s*name\b|\bimplementation\b`;
const CHECKING = /\b(?:TYPE_CHECKING|MYPY)\b/;

/** A pattern for the ways in which a file names `assert_type`. `relays` are modules that may pass it on. */
function calleeIn(statements: readonly Statement[], relays: readonly string[]): RegExp | undefined {
  const source = new RegExp(
    String.raw`^\s*from\s+(?:${TYPING}|[\w.]*\b(?:${[TYPING, ...relays].join("|")}))\s+import\b`,
  );
  const names = statements.flatMap(({ code }) => {
    if (source.test(code)) {
      return [...code.matchAll(/\*|\bassert_type\b(?:\s+as\s+(\w+))?/g)].map(([, alias = "assert_type"]) => alias);
    }
    const modules = /^\s*import\s/.test(code)
      ? code.matchAll(new RegExp(String.raw`\b(${TYPING})\b(?:\s+as\s+(\w+))?`, "g"))
      : [];
    return [...modules].map(([, module, alias = module]) => String.raw`${alias}\s*\.\s*assert_type`);
  });
  return names.length > 0 ? new RegExp(String.raw`(?<![\w.])(${unique(names).join("|")})\s*\(`, "g") : undefined;
}

/** Knows which statements stand under a condition on the version, the platform or `TYPE_CHECKING`. */
function guardsIn(statements: readonly Statement[]): (statement: Statement) => boolean {
  const direct = new RegExp(GUARD);
  const flags = statements.flatMap(
    ({ code }) => (direct.test(code) && /^\s*(\w+)\s*(?::[^=]+)?=(?!=)/.exec(code)?.[1]) || [],
  );
  const guard = new RegExp([GUARD, ...flags.map((flag) => String.raw`\b${flag}\b`)].join("|"));
  const isGuard = ({ code }: Statement): boolean => guard.test(code) || CHECKING.test(code);
  const startsWith = (words: RegExp, { code }: Statement): boolean => words.test(code.trimStart());
  const lastChild = new Map(statements.map((statement) => [statement.parent, statement]));
  const chainIsGuarded = (header: Statement): boolean => {
    let at: Statement | undefined = header;
    while (at && !isGuard(at)) at = startsWith(/^(?:elif|else)\b/, at) ? at.previous : undefined;
    return at !== undefined;
  };
  const leaves = (statement: Statement): boolean => {
    if (startsWith(/^assert\b/, statement)) return isGuard(statement);
    const exits = /(?:^|[:;])\s*(?:return|raise|continue|break|assert\s+False)\b|\b(?:exit|skip|fail)\s*\(/;
    return (
      startsWith(/^(?:if|elif|else)\b/, statement) &&
      exits.test((lastChild.get(statement) ?? statement).code) &&
      chainIsGuarded(statement)
    );
  };
  const guarded = new Set<Statement | undefined>();
  for (const statement of statements) {
    const { parent, previous } = statement;
    // A checker does read what stands right under `if TYPE_CHECKING:`.
    const isRead = parent && startsWith(/^if\s+[\w.]+\s*:\s*$/, parent) && CHECKING.test(parent.code);
    const inBlock =
      parent && !isRead && startsWith(/^(?:if|elif|else|while|match)\b/, parent) && chainIsGuarded(parent);
    if (inBlock || guarded.has(parent) || guarded.has(previous) || (previous && leaves(previous)))
      guarded.add(statement);
  }
  return (statement) =>
    guarded.has(statement) || (/\b(?:if|elif|else|and|or)\b/.test(statement.code) && chainIsGuarded(statement));
}

/** Leaves out the calls that may rightly go unread: those that assert `Never`, and those under a guard. */
export function assertTypeCalls(lines: readonly string[], relays: readonly string[]): AssertTypeCall[] {
  const statements = statementsIn(lines);
  const callee = calleeIn(statements, relays);
  if (!callee) return [];
  const isGuarded = guardsIn(statements);
  return statements.flatMap((statement) =>
    [...statement.code.matchAll(callee)].flatMap((found) => {
      const [comma, ...rest] = separatorsAfter(statement.code, found.index + found[0].length - 1) ?? [];
      const end = rest.at(-1);
      if (comma === undefined || end === undefined || isGuarded(statement)) return [];
      const type = sourceOf(statement, lines).slice(comma + 1, end);
      if (/^\s*["']?(?:\w+\.)?(?:Never|NoReturn)\b(?!\s*\|)/.test(type)) return [];
      return [{ statement, callee: found[1]?.replace(/\s/g, "") ?? "", start: found.index, comma, end }];
    }),
  );
}
