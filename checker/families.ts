/**
 * A code, or a code with the part of the message that tells this mistake from others under the same code.
 * A companion is given beside the row's other code, and alone means another mistake.
 */
export type Member = string | readonly [code: string, message: RegExp, role?: "companion"];

/** One mistake, under each checker's codes. zuban has mypy's unless it has its own here. */
export type Family = Readonly<Partial<Record<string, readonly Member[]>>>;

const general = (message: RegExp): Member => ["reportGeneralTypeIssues", message];
const misc = (message: RegExp): Member => ["misc", message];

/** `tests/checker/families.md` has a section for each row, in which every code of the row must come up. */
export const FAMILIES: Readonly<Record<string, Family>> = {
  assignment: {
    ty: ["invalid-assignment"],
    mypy: ["assignment", "list-item", "dict-item"],
    pyright: [
      "reportAssignmentType",
      ["reportAttributeAccessIssue", /^(?!.*(?:read-only|no defined setter)).*is not assignable to/s],
    ],
    pyrefly: ["bad-assignment"],
  },
  "assignment to a final name": {
    ty: [["invalid-assignment", /`Final` symbol|final attribute/]],
    mypy: [misc(/assign to final/)],
    pyright: [general(/declared as Final/)],
    pyrefly: [["bad-assignment", /marked final/]],
  },
  "assignment to a read-only attribute": {
    ty: [["invalid-assignment", /^(?!Cannot assign to key).*read-only/]],
    mypy: [misc(/is read-only/)],
    pyright: [["reportAttributeAccessIssue", /read-only|no defined setter/]],
    pyrefly: ["read-only"],
  },
  "assignment to an item of a TypedDict": {
    ty: [["invalid-assignment", /^Invalid assignment to key/]],
    mypy: [["typeddict-item", /incompatible type/i]],
    pyright: [general(/Could not assign item.*not assignable/s)],
    pyrefly: [["bad-assignment", /to TypedDict key/]],
  },
  unpacking: {
    ty: [["invalid-assignment", /values to unpack/]],
    mypy: [misc(/values? to unpack/)],
    pyright: [["reportAssignmentType", /size mismatch/]],
    pyrefly: ["bad-unpacking"],
  },
  "default value": {
    ty: ["invalid-parameter-default"],
    mypy: [["assignment", /Incompatible default/]],
    pyright: [["reportArgumentType", /^Expression of type/]],
    pyrefly: [["bad-function-definition", /Default/]],
  },
  argument: {
    ty: ["invalid-argument-type"],
    mypy: ["arg-type"],
    pyright: ["reportArgumentType"],
    pyrefly: ["bad-argument-type"],
  },
  "bound of a type variable": {
    ty: [["invalid-argument-type", /does not satisfy (?:upper bound|constraints)/]],
    mypy: [["type-var", /^Value of type variable/]],
    pyright: [["reportArgumentType", /^[^\n]* of type "\w+@\w+"/]],
    pyrefly: ["bad-specialization"],
  },
  "type argument": {
    ty: ["invalid-type-arguments"],
    mypy: ["type-var", "type-arg"],
    pyright: ["reportInvalidTypeArguments"],
    pyrefly: ["bad-specialization"],
  },
  "missing argument": {
    ty: ["missing-argument"],
    mypy: [["call-arg", /^Missing|^Too few/]],
    pyright: [["reportCallIssue", /missing for param|more positional/]],
    pyrefly: ["missing-argument"],
  },
  "too many arguments": {
    ty: ["too-many-positional-arguments"],
    mypy: [["call-arg", /^Too many/]],
    pyright: [["reportCallIssue", /^Expected \d+ positional/]],
    pyrefly: ["bad-argument-count"],
  },
  "unknown keyword": {
    ty: ["unknown-argument"],
    mypy: [["call-arg", /^Unexpected keyword/]],
    pyright: [["reportCallIssue", /^No parameter named/]],
    pyrefly: ["unexpected-keyword"],
  },
  "argument given twice": {
    ty: ["parameter-already-assigned"],
    mypy: [misc(/multiple values/)],
    zuban: [["call-arg", /multiple values/]],
    pyright: [["reportCallIssue", /already assigned/]],
    pyrefly: ["bad-keyword-argument"],
  },
  "positional-only parameter by keyword": {
    ty: ["positional-only-parameter-as-kwarg"],
    mypy: [["call-arg", /^Unexpected keyword/]],
    pyright: [["reportCallIssue", /^No parameter named/]],
    pyrefly: ["unexpected-keyword"],
  },
  overload: {
    ty: ["no-matching-overload"],
    mypy: ["call-overload"],
    pyright: [
      ["reportCallIssue", /^No overloads/],
      ["reportArgumentType", /^Argument of type/, "companion"],
    ],
    pyrefly: ["no-matching-overload"],
  },
  "not callable": {
    ty: ["not-callable"],
    mypy: [["operator", /not callable/]],
    pyright: [["reportCallIssue", /not callable/]],
    pyrefly: ["not-callable"],
  },
  "call of an optional": {
    ty: ["not-callable"],
    mypy: [misc(/not callable/)],
    zuban: [["operator", /not callable/]],
    pyright: ["reportOptionalCall"],
    pyrefly: ["not-callable"],
  },
  "abstract class": {
    ty: ["abstract-class-instantiation"],
    mypy: ["abstract"],
    pyright: ["reportAbstractUsage"],
    pyrefly: ["bad-instantiation"],
  },
  "return value": {
    ty: ["invalid-explicit-return"],
    mypy: ["return-value"],
    pyright: ["reportReturnType"],
    pyrefly: ["bad-return"],
  },
  "missing return": {
    ty: ["invalid-implicit-return"],
    mypy: ["return"],
    zuban: [["return-value", /implicitly returns|Missing return/]],
    pyright: [["reportReturnType", /must return value/]],
    pyrefly: [["bad-return", /missing an explicit/]],
  },
  attribute: {
    ty: ["missing-attribute"],
    mypy: ["attr-defined"],
    pyright: [["reportAttributeAccessIssue", /is unknown$|not a known attribute/m]],
    pyrefly: ["missing-attribute"],
  },
  "attribute of a union": {
    ty: ["missing-union-attribute"],
    mypy: ["union-attr"],
    pyright: ["reportOptionalMemberAccess", ["reportAttributeAccessIssue", /is unknown$/m]],
    pyrefly: ["missing-attribute"],
  },
  module: {
    ty: ["import-not-found"],
    mypy: ["import-not-found"],
    pyright: ["reportMissingImports"],
    pyrefly: ["missing-import"],
  },
  "member of a module": {
    ty: ["missing-module-member"],
    mypy: [["attr-defined", /^Module "/]],
    pyright: [["reportAttributeAccessIssue", /unknown import symbol/]],
    pyrefly: ["missing-module-attribute"],
  },
  name: {
    ty: ["unresolved-reference"],
    mypy: ["name-defined"],
    pyright: ["reportUndefinedVariable"],
    pyrefly: ["unknown-name"],
    ruff: ["undefined-name"],
  },
  "use before definition": {
    ty: ["unresolved-reference"],
    mypy: ["used-before-def", "has-type"],
    zuban: ["used-before-def"],
    pyright: ["reportUnboundVariable"],
    pyrefly: [["unbound-name", / is uninitialized/]],
  },
  "deleted name": {
    ty: ["unresolved-reference"],
    mypy: [misc(/read deleted variable/)],
    pyright: ["reportUnboundVariable"],
    pyrefly: [["unbound-name", / is uninitialized/]],
  },
  "possibly unbound name": {
    ty: ["possibly-unresolved-reference"],
    mypy: ["possibly-undefined"],
    zuban: [],
    pyright: ["reportPossiblyUnboundVariable"],
    pyrefly: [["unbound-name", /may be uninitialized/]],
  },
  operator: {
    ty: ["unsupported-operator"],
    mypy: [["operator", /^Unsupported/]],
    pyright: ["reportOperatorIssue", "reportOptionalOperand"],
    pyrefly: ["unsupported-operation"],
  },
  "not subscriptable": {
    ty: ["not-subscriptable"],
    mypy: [["index", /not indexable/]],
    pyright: ["reportIndexIssue", "reportOptionalSubscript"],
    pyrefly: [
      ["bad-index", /Cannot index/],
      ["unsupported-operation", /not subscriptable/],
    ],
  },
  "index out of range": {
    ty: ["index-out-of-bounds"],
    mypy: [misc(/index out of range/)],
    pyright: [general(/out of range/)],
    pyrefly: [["bad-index", /out of range/]],
  },
  "not iterable": {
    ty: ["not-iterable"],
    mypy: [
      ["attr-defined", /not iterable/],
      ["union-attr", /not iterable/],
    ],
    pyright: [general(/not iterable/), "reportOptionalIterable"],
    pyrefly: ["not-iterable"],
  },
  "not awaitable": {
    ty: ["invalid-await"],
    mypy: [misc(/in "await"/)],
    pyright: [general(/not awaitable/)],
    pyrefly: ["not-async"],
  },
  "unused coroutine": {
    ty: ["unused-coroutine"],
    mypy: ["unused-coroutine"],
    pyright: ["reportUnusedCoroutine"],
    pyrefly: ["unused-coroutine"],
  },
  "unknown key": {
    ty: ["invalid-typed-dict-key"],
    mypy: [["typeddict-item", /has no key/], "typeddict-unknown-key"],
    pyright: [general(/not a defined key/)],
    pyrefly: ["bad-typed-dict-key"],
  },
  "extra key": {
    ty: ["unknown-typed-dict-constructor-key"],
    mypy: ["typeddict-unknown-key"],
    pyright: [["reportAssignmentType", /is an undefined item/]],
    pyrefly: [["bad-typed-dict-key", /not defined in/]],
  },
  "missing key": {
    ty: ["missing-typed-dict-key"],
    mypy: [["typeddict-item", /^Missing key|^Expected TypedDict key/]],
    pyright: [["reportAssignmentType", /is required in/]],
    pyrefly: [["bad-typed-dict-key", /^Missing/]],
  },
  override: {
    ty: ["incompatible-method-override"],
    mypy: ["override"],
    pyright: ["reportIncompatibleMethodOverride"],
    pyrefly: ["bad-override"],
  },
  "override of nothing": {
    ty: ["invalid-explicit-override"],
    mypy: [misc(/marked as an override/)],
    pyright: [general(/marked as override/)],
    pyrefly: [["bad-override", /marked as an override/]],
  },
  "subclass of a final class": {
    ty: ["subclass-of-final-class"],
    mypy: [misc(/inherit from final/)],
    pyright: [general(/marked final/)],
    pyrefly: [["invalid-inheritance", /final/]],
  },
  "type form": {
    ty: ["invalid-type-form"],
    mypy: ["valid-type"],
    pyright: ["reportInvalidTypeForm"],
    pyrefly: ["not-a-type", "invalid-annotation"],
  },
  assert_type: {
    ty: ["type-assertion-failure"],
    mypy: ["assert-type"],
    zuban: [misc(/^Expression is of type/)],
    pyright: ["reportAssertTypeFailure"],
    pyrefly: ["assert-type"],
  },
  assert_never: {
    ty: [["type-assertion-failure", /is not equivalent to `Never`|does not have asserted type `Never`/]],
    mypy: [["arg-type", /"assert_never"/]],
    pyright: [["reportArgumentType", /"assert_never"/]],
    pyrefly: [["bad-argument-type", /assert_never/]],
  },
  raise: {
    ty: ["invalid-raise"],
    mypy: [misc(/^Exception must/)],
    pyright: [general(/exception/i)],
    pyrefly: ["bad-raise"],
  },
  "order of dataclass fields": {
    ty: ["invalid-dataclass-field-order"],
    mypy: [misc(/without a default cannot follow/)],
    pyright: [general(/without default values/)],
    pyrefly: [["bad-class-definition", /default/]],
  },
  // pyright gives a syntax error no code.
  syntax: {
    ty: ["invalid-syntax"],
    mypy: ["syntax"],
    pyright: [""],
    pyrefly: ["parse-error"],
    ruff: ["invalid-syntax"],
  },
};

/** ty's rules of 0.0.74 that 1.5.0 has renamed or split, and what it calls them. */
export const FORMER_NAMES: Readonly<Record<string, readonly string[]>> = {
  "call-abstract-method": ["abstract-method-call"],
  "call-non-callable": ["not-callable"],
  "call-top-callable": ["call-to-function-with-unknown-signature"],
  "dataclass-field-order": ["invalid-dataclass-field-order"],
  "empty-body": ["invalid-implicit-return-in-function-with-stub-body"],
  "ignore-comment-unknown-rule": ["unknown-rule-in-ignore-comment"],
  "implicit-concatenated-string-type-annotation": ["implicit-string-concatenation-in-annotation"],
  "invalid-attribute-override": ["incompatible-attribute-override"],
  "invalid-key": ["invalid-typed-dict-key", "unknown-typed-dict-constructor-key"],
  "invalid-method-override": ["incompatible-method-override"],
  "invalid-return-type": ["invalid-explicit-return", "invalid-implicit-return"],
  "unresolved-attribute": ["missing-attribute", "missing-union-attribute"],
  "unresolved-import": ["import-not-found", "missing-module-member"],
  "unsound-return-statement": ["unsound-return"],
  "unused-awaitable": ["unused-coroutine"],
};
