import type { Statement } from "./statements.js";

const GUARD = String.raw`version_info|hexversion|\bplatform\b|\bos\s*\.\s*name\b|\bimplementation\b`;
const CHECKING = /\b(?:TYPE_CHECKING|MYPY)\b/;

/** Knows which statements stand under a condition on the version, the platform or `TYPE_CHECKING`. */
export function guardsIn(statements: readonly Statement[]): (statement: Statement) => boolean {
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
