import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Definitions of functions and of their overloads. */
export const FUNCTIONS: Readonly<Record<string, Family>> = {
  "single overload": {
    ty: ["single-overload"],
    mypy: [misc(/^Single overload definition/)],
    pyright: [["reportInconsistentOverload", /additional overloads are missing/]],
    pyrefly: [["invalid-overload", /needs at least two/]],
  },
  "overloads without an implementation": {
    ty: ["missing-overload-implementation"],
    mypy: ["no-overload-impl"],
    pyright: ["reportNoOverloadImplementation"],
    pyrefly: [["invalid-overload", /must have an implementation/]],
  },
  "implementation of an overload": {
    ty: ["inconsistent-overload-implementation"],
    mypy: [misc(/^Overloaded function implementation (?:does not accept|cannot produce).* signature (?<subject>\d+)/)],
    pyright: [
      ["reportInconsistentOverload", /^Overloaded implementation is not consistent .* overload (?<subject>\d+)/],
    ],
    pyrefly: [["inconsistent-overload", /^Implementation signature|^Overload return type/]],
  },
  "overloads with different decorators": {
    ty: ["inconsistent-overload-decorator"],
    mypy: [misc(/^Overload does not consistently use/)],
    pyright: [["reportInconsistentOverload", /use @\w+ inconsistently/]],
    pyrefly: [["invalid-overload", /it should be on every overload/]],
  },
  "decorator on the wrong overload": {
    ty: ["misplaced-overload-decorator"],
    mypy: [misc(/should be applied only to overload implementation/)],
    pyright: [["reportInconsistentOverload", /should be applied only to the implementation/]],
    pyrefly: [["invalid-overload", /should only be applied to the implementation/]],
  },
  "final function": {
    ty: ["final-on-non-method"],
    mypy: [misc(/^@final cannot be used with non-method/)],
    pyright: [general(/cannot be marked @final/)],
    pyrefly: [["invalid-decorator", /`@final` can only be used on methods/]],
  },
  "return type of a generator": {
    ty: ["invalid-generator-return-type"],
    mypy: [misc(/^The return type of an? (?:async )?generator function/)],
    pyright: [["reportInvalidTypeForm", /^Return type of/]],
    pyrefly: [["bad-return", /^(?:Async g|G)enerator function should return/]],
  },
  "type guard without a parameter": {
    ty: [["invalid-type-guard-definition", /must have a parameter to narrow/]],
    mypy: [["valid-type", /functions must have a positional argument/]],
    zuban: [misc(/functions must have a positional argument/)],
    pyright: [general(/^User-defined type guard .* at least one input parameter/)],
    pyrefly: [["bad-function-definition", /^Type guard functions must accept/]],
  },
  "TypeIs that does not fit its parameter": {
    ty: ["disjoint-type-is-narrowing", "suspicious-type-is-narrowing"],
    mypy: ["narrowed-type-not-subtype"],
    pyright: [general(/^Return type of TypeIs .* is not consistent/)],
    pyrefly: [["bad-function-definition", /must be assignable to the first argument type/]],
  },
  "parameter that is also an unpacked key": {
    ty: [["invalid-type-form", /overlaps? with unpacked TypedDict key/]],
    mypy: [misc(/^Overlap between \w+ names and \*\* TypedDict/)],
    pyright: [general(/^Typed dictionary overlaps with keyword parameter/)],
    pyrefly: [["bad-function-definition", /in \*\*kwargs overlaps with parameter/]],
  },
  "order of parameters with two underscores": {
    ty: ["invalid-legacy-positional-parameter"],
    zuban: [misc(/^A positional only param starting with two underscores/)],
    pyright: [general(/^Position-only parameter not allowed after/)],
    pyrefly: [["bad-function-definition", /^Positional-only parameter .* cannot appear after/]],
  },
};
