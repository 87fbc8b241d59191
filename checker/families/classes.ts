import type { Family } from "./family.js";
import { general, misc } from "./family.js";

const MISPLACED_FORM =
  /^Self type|^Static methods cannot use Self|^More than one (?:variadic )?Unpack|^Unpack item in \*\*/;

/** Classes and type expressions. */
export const CLASSES: Readonly<Record<string, Family>> = {
  "type argument": {
    ty: ["invalid-type-arguments"],
    mypy: ["type-var"],
    pyright: ["reportInvalidTypeArguments", ["reportInvalidTypeForm", /^Could not specialize type/, "stray"]],
    pyrefly: ["bad-specialization"],
  },
  "number of type arguments": {
    ty: [["invalid-type-arguments", /^Too many type arguments|^No type arguments? provided/]],
    mypy: ["type-arg"],
    zuban: ["type-arg", misc(/^Bad number of arguments for type alias, expected (?!0,)/)],
    pyright: [
      ["reportInvalidTypeArguments", /^Too (?:many|few) type arguments/],
      ["reportInvalidTypeForm", /^Too (?:many|few) type arguments provided for "\w+\[/, "stray"],
    ],
    pyrefly: [["bad-specialization", /^Expected [1-9]\d* type argument/]],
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
    mypy: [misc(/inherit from final|^Cannot extend enum with/)],
    pyright: [general(/final and cannot be subclassed/)],
    pyrefly: [["invalid-inheritance", /^Cannot extend final/]],
  },
  "type form": {
    ty: ["invalid-type-form"],
    mypy: ["valid-type", ["syntax", /in type annotation/], misc(MISPLACED_FORM), misc(/^Unexpected "\.\.\."/)],
    zuban: ["valid-type", misc(MISPLACED_FORM), misc(/^The first argument to Callable|^ClassVar cannot contain/)],
    pyright: [
      "reportInvalidTypeForm",
      general(/cannot be used as a type|^Type expressions|^"Self" |^Expected class but received/),
      general(/^"ClassVar" type cannot include|^Expected TypedDict type argument for Unpack/),
    ],
    pyrefly: [
      "not-a-type",
      "invalid-annotation",
      "invalid-literal",
      ["bad-specialization", /^Callable types/],
      ["bad-argument-type", /^First argument to `typing\.cast`/, "stray"],
      ["bad-unpacking", /^Only one unbounded type/, "stray"],
      ["invalid-argument", /^Invalid position for `\.\.\.`/, "stray"],
      ["invalid-type-var-tuple", /must be unpacked/, "stray"],
    ],
  },
  "misplaced qualifier": {
    ty: [["invalid-type-form", /^Type qualifier .* is not allowed|^`ClassVar` is only allowed/]],
    mypy: [
      ["valid-type", /^(?:Final|(?:Required|NotRequired|ReadOnly)\[\]) can be only used/],
      misc(/^ClassVar can only be used/),
    ],
    zuban: [
      ["valid-type", /^(?:Required|NotRequired|ReadOnly)\[\] can be only used/],
      misc(/^ClassVar can only be used|^Final can be only used/),
    ],
    pyright: [["reportInvalidTypeForm", /^"(?:ClassVar|Final|Required|NotRequired|ReadOnly)" is not allowed/]],
    pyrefly: [
      ["invalid-annotation", /^`(?:ClassVar|Final|Required|NotRequired|ReadOnly)` is not allowed/],
      ["invalid-annotation", /^`\w+` is only allowed/, "companion"],
    ],
  },
  "string in a union": {
    ty: [["unsupported-operator", /^Operator `\|` is unsupported between .*`Literal\["/]],
    zuban: [misc(/^Forward reference unions/)],
    pyright: [general(/^Union syntax cannot be used with string/)],
    pyrefly: [["invalid-annotation", /union syntax does not work with string/]],
  },
  "order of dataclass fields": {
    ty: ["invalid-dataclass-field-order"],
    mypy: [misc(/without a default cannot follow|^Non-default attributes not allowed/)],
    pyright: [general(/without default values/)],
    pyrefly: [["bad-class-definition", /^(?!NamedTuple).*without a default/]],
  },
  "arguments for a class that takes none": {
    ty: [
      ["invalid-type-form", /cannot be specialized/],
      ["not-subscriptable", /non-generic type/],
    ],
    mypy: [["type-arg", /expects no type arguments|expected 0, given/]],
    zuban: [["type-arg", /expects no type arguments/], misc(/expected 0, given/)],
    pyright: [["reportInvalidTypeArguments", /^Expected no type arguments/]],
    pyrefly: [
      ["bad-specialization", /^Expected 0 type arguments/],
      ["unsupported-operation", /^`(?:type|TypeAlias)\[.* is not subscriptable/],
    ],
  },
  "unbound type variable": {
    ty: ["unbound-type-variable"],
    mypy: [["valid-type", /^Type variable .* is unbound/]],
    zuban: [misc(/^Type variable .* is unbound/)],
    pyright: [general(/has no meaning in this context/)],
    pyrefly: [["invalid-type-var", /is not in scope/]],
  },
  "default of a type variable": {
    ty: ["invalid-type-variable-default"],
    mypy: [misc(/^TypeVar default must/)],
    pyright: [general(/^TypeVar default type must/)],
    pyrefly: [["invalid-type-var", /^Expected default/]],
  },
  "variance of a protocol": {
    ty: [["invalid-protocol", /should be \w+variant/]],
    mypy: [misc(/used in protocol where/)],
    pyright: [["reportInvalidTypeVarUse", /used in generic Protocol/]],
    pyrefly: ["variance-mismatch"],
  },
  "override of a final method": {
    ty: ["override-of-final-method"],
    mypy: [misc(/^Cannot override final/)],
    pyright: [["reportIncompatibleMethodOverride", /cannot override final/]],
    pyrefly: [["bad-override", /declared as final/]],
  },
  "override of a final attribute": {
    ty: ["override-of-final-variable"],
    mypy: [misc(/assign to final name/)],
    pyright: [general(/declares it as Final/)],
    pyrefly: [["bad-override", /declared as final/]],
  },
  "final name without a value": {
    ty: ["final-without-value"],
    mypy: [misc(/^Final name must be initialized/)],
    pyright: [general(/is declared Final, but/)],
    pyrefly: [["invalid-annotation", /^Final .* must be initialized/]],
  },
  "isinstance with a protocol": {
    ty: ["isinstance-against-protocol"],
    mypy: [misc(/^Only @runtime_checkable/)],
    pyright: [["reportArgumentType", /must be @runtime_checkable/]],
    pyrefly: [["invalid-argument", /not decorated with @runtime_checkable/]],
  },
  "annotation of an enum member": {
    ty: ["invalid-enum-member-annotation"],
    mypy: [misc(/^Enum members must be left/)],
    pyright: [general(/not allowed for enum members/)],
    pyrefly: [["invalid-annotation", /^Enum member/]],
  },
  "duplicate base": {
    ty: ["duplicate-base"],
    mypy: [misc(/^Duplicate base class/)],
    pyright: [general(/^Duplicate base class/)],
    pyrefly: [["invalid-inheritance", /nonlinearizable/]],
  },
};
