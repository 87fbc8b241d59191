/**
 * A code, or a code with a pattern for the message that tells this mistake from others with the same code.
 *
 * - A `companion` is reported together with another code of the family. Alone, it means a different mistake.
 * - A `stray` is a message for this mistake under a code that otherwise means something else. The family's codes match
 *   it, but its own code does not stand for the family.
 * - With `also`, the message does not rule out the families that list the code without a pattern.
 * - A group named `subject` captures what the mistake is about. Two diagnostics with different subjects are two
 *   mistakes, even at the same position.
 */
export type Member = string | readonly [code: string, message: RegExp, role?: "companion" | "stray" | "also"];

/** The codes that each checker gives for one mistake. zuban uses mypy's unless it has its own entry. */
export type Family = Readonly<Partial<Record<string, readonly Member[]>>>;

export function general(message: RegExp): Member {
  return ["reportGeneralTypeIssues", message];
}

export function misc(message: RegExp): Member {
  return ["misc", message];
}
