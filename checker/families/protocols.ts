import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Definitions of protocols, and what `isinstance` and `issubclass` cannot check. */
export const PROTOCOLS: Readonly<Record<string, Family>> = {
  "base of a protocol": {
    ty: [["invalid-protocol", /cannot inherit from non-protocol/]],
    mypy: [misc(/^All bases of a protocol/)],
    pyright: [general(/cannot derive from non-Protocol/)],
    pyrefly: [["invalid-inheritance", /all other bases must be protocols/]],
  },
  "undeclared attribute of a protocol": {
    ty: [["ambiguous-protocol-member", /undeclared attribute in a protocol method/]],
    mypy: [
      misc(/^Protocol members cannot be defined via assignment/),
      ["attr-defined", /has no attribute/, "companion"],
    ],
    pyright: [general(/within a Protocol class must be explicitly declared/)],
    pyrefly: ["protocol-implicitly-defined-attribute"],
  },
  "issubclass with a data protocol": {
    ty: [["isinstance-against-protocol", /with non-method members/]],
    mypy: [misc(/^Only protocols that don't have non-method members/)],
    pyright: [general(/^Data protocols/)],
    pyrefly: [["invalid-argument", /has non-method members/]],
  },
  "unsafe overlap with a protocol": {
    pyright: [general(/^Class overlaps .* unsafely/)],
    pyrefly: ["unsafe-overlap"],
  },
  "isinstance with a TypedDict": {
    ty: ["isinstance-against-typed-dict"],
    mypy: [misc(/^Cannot use is\w+\(\) with TypedDict/)],
    pyright: [["reportArgumentType", /TypedDict class not allowed for instance/]],
    pyrefly: [["invalid-argument", /^TypedDict .* not allowed as second argument/]],
  },
  "isinstance with type arguments": {
    mypy: [misc(/^Parameterized generics cannot be used/)],
    pyright: [["reportArgumentType", /Generic type with type arguments not allowed/]],
    pyrefly: [["invalid-argument", /^Expected class object, got parameterized/]],
  },
  "isinstance without a class": {
    ty: [["invalid-argument-type", /`is(?:instance|subclass)` is incorrect: Expected `_ClassInfo`/, "also"]],
    mypy: [
      ["arg-type", /^Argument 2 to "is(?:instance|subclass)"/, "also"],
      misc(/^Cannot use is\w+\(\) with NewType/),
    ],
    pyright: [
      ["reportArgumentType", /to parameter "class_or_tuple"/, "also"],
      ["reportArgumentType", /Type created with NewType cannot be used/],
    ],
    pyrefly: [["invalid-argument", /^Expected class object, got `|^NewType .* not allowed in is/]],
  },
};
