/** A mistake that older releases of a checker report under a code which they also use for other mistakes. */
export interface OlderCode {
  readonly dialect: string;
  readonly code: string;
  /** Tells this mistake from the others under the old code. */
  readonly message: RegExp;
  /** The code that the pinned release gives for it. */
  readonly current: string;
}

/** These are not members of the families, since an assertion with the old code would then match more mistakes. */
export const OLDER_CODES: readonly OlderCode[] = [
  {
    dialect: "ty",
    code: "call-non-callable",
    message: /^Cannot instantiate /,
    current: "abstract-class-instantiation",
  },
  { dialect: "mypy", code: "misc", message: /^Too many positional arguments/, current: "call-arg" },
  {
    dialect: "pyrefly",
    code: "bad-typed-dict-key",
    message: /is not assignable to TypedDict key/,
    current: "bad-assignment",
  },
];
