import { unique } from "../../collections/collections.js";
import { guardsIn } from "./guards.js";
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
