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
  { dialect: "ty", code: "invalid-overload", message: /requires at least two overloads/, current: "single-overload" },
  {
    dialect: "ty",
    code: "invalid-overload",
    message: /must be followed by a non-/,
    current: "missing-overload-implementation",
  },
  {
    dialect: "ty",
    code: "invalid-overload",
    message: /^Implementation does not accept|^Overload return type/,
    current: "inconsistent-overload-implementation",
  },
  {
    dialect: "ty",
    code: "invalid-overload",
    message: /decorator consistently/,
    current: "inconsistent-overload-decorator",
  },
  {
    dialect: "ty",
    code: "invalid-overload",
    message: /should be applied only to/,
    current: "misplaced-overload-decorator",
  },
  { dialect: "ty", code: "invalid-key", message: /with a string literal key/, current: "non-literal-typed-dict-key" },
  {
    dialect: "ty",
    code: "invalid-return-type",
    message: /found `types\.(?:Async)?GeneratorType`/,
    current: "invalid-generator-return-type",
  },
  { dialect: "ty", code: "mismatched-type-name", message: /passed to `TypeVar`/, current: "mismatched-typevar-name" },
  {
    dialect: "ty",
    code: "invalid-legacy-type-variable",
    message: /exactly one constraint/,
    current: "invalid-type-variable-constraints",
  },
  {
    dialect: "ty",
    code: "invalid-type-guard-definition",
    message: /^Narrowed type/,
    current: "disjoint-type-is-narrowing",
  },
  { dialect: "mypy", code: "misc", message: /^Metaclass conflict/, current: "metaclass" },
  {
    dialect: "pyrefly",
    code: "missing-attribute",
    message: /cannot be accessed via `super\(\)`/,
    current: "abstract-method-call",
  },
];
