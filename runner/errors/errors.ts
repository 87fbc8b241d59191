/** A place in a file that the user wrote. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly source?: string;
}

/**
 * The run cannot start or continue, for example because of bad usage or configuration, no tests, or a tool that cannot
 * be installed.
 */
export class SetupError extends Error {
  override readonly name = "SetupError";

  constructor(
    message: string,
    readonly place?: Place,
  ) {
    super(message);
  }
}

/** A mistake at a line of the text that is being read. The caller knows the file. */
export class LineError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
