// GitHub Actions and Azure Pipelines look for commands in all that a program prints.

/** The second `#` of `##[` and `##vso[`, which start a command anywhere in a line. */
export const COMMAND_HASH = /(?<=#)#(?=(?:vso)?\[)/gi;
/** The second colon of a `::` that starts a line. */
export const COMMAND_COLON = /:(?<=(?:^|[\r\n])(?:[^\S\r\n]|[\x85\p{Cf}])*::)/gu;

/**
 * Puts a space into everything that a CI service would take for a command. It does not depend on the environment,
 * because a run in a container writes to the service's log without seeing its variables.
 */
export function withoutCiCommands(text: string): string {
  return text.replace(COMMAND_HASH, " #").replace(COMMAND_COLON, " :");
}
