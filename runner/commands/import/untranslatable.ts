/** Something that has no counterpart in a suite. The import lists it with this reason, and goes on. */
export class Untranslatable extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}
