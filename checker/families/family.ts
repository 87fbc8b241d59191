/**
 * A code, or a code with the part of the message that tells this mistake from others under the same code.
 * A companion is given beside the row's other code, and alone means another mistake. With `also`, the message
 * is given for the mistakes of the bare code too. A group named `subject` captures what the mistake is about: two
 * diagnostics with different subjects are two mistakes, even in one place.
 */
export type Member = string | readonly [code: string, message: RegExp, role?: "companion" | "also"];

/** One mistake, under each checker's codes. zuban has mypy's unless it has its own here. */
export type Family = Readonly<Partial<Record<string, readonly Member[]>>>;

export function general(message: RegExp): Member {
  return ["reportGeneralTypeIssues", message];
}

export function misc(message: RegExp): Member {
  return ["misc", message];
}
