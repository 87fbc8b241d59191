/** Something in a case that has no counterpart. The case becomes a skipped test with this reason. */
export class Untranslatable extends Error {}
