import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Declarations of type variables and of generic classes. */
export const GENERICS: Readonly<Record<string, Family>> = {
  "name of a type variable": {
    ty: ["mismatched-typevar-name"],
    mypy: [misc(/to TypeVar\(\.\.\.\) does not match variable name/)],
    pyright: [general(/^TypeVar must be assigned to a variable named/)],
    pyrefly: [["invalid-type-var", /must be assigned to a variable named/]],
  },
  "single constraint": {
    ty: [["invalid-type-variable-constraints", /at least two|exactly one/]],
    mypy: [misc(/must have at least two constrained types/)],
    pyright: [general(/must have at least two constrained types/)],
    pyrefly: [["invalid-type-var", /^Expected at least 2 constraints/]],
  },
  "bound together with constraints": {
    ty: [["invalid-legacy-type-variable", /both a bound and constraints/]],
    mypy: [misc(/both values and an upper bound/)],
    pyright: [general(/both bound and constrained/)],
    pyrefly: [["invalid-type-var", /both constraints and bound/]],
  },
  "generic bound or constraint": {
    ty: [
      ["invalid-type-variable-bound", /cannot be generic/],
      ["invalid-type-variable-constraints", /cannot be generic/],
    ],
    pyright: [general(/^TypeVar (?:bound|constraint) type cannot be generic/)],
    pyrefly: [["invalid-annotation", /bounds and constraints must be concrete/]],
  },
  "two variances": {
    ty: [["invalid-legacy-type-variable", /both covariant and contravariant/]],
    mypy: [misc(/both covariant and contravariant/)],
    pyright: [general(/both covariant and contravariant/)],
    pyrefly: [["invalid-type-var", /^Contradictory variance/]],
  },
  "order of type parameters": {
    ty: [["invalid-generic-class", /without a default cannot follow/]],
    mypy: [misc(/because it has no default type/)],
    pyright: [general(/because it has no default type/)],
    pyrefly: [["invalid-type-var", /without a default cannot follow/]],
  },
  "argument of Generic that is no type variable": {
    ty: [["invalid-argument-type", /is not a valid argument to `(?:Generic|Protocol)`/]],
    mypy: [misc(/^Free type variable expected/)],
    pyright: [["reportInvalidTypeForm", /^Type argument for "(?:Generic|Protocol)" must be a type/]],
    pyrefly: [["invalid-type-var", /^Expected a type variable/]],
  },
  "type variable twice in Generic": {
    ty: [["invalid-generic-class", /cannot appear multiple times/]],
    mypy: [misc(/^Duplicate type variables/)],
    pyright: [["reportInvalidTypeForm", /^Type arguments for "\w+" must be unique/]],
    pyrefly: [["invalid-inheritance", /^Duplicated type parameter/]],
  },
  "type variable missing from Generic": {
    ty: [["invalid-generic-class", /must include all type variables/]],
    mypy: [misc(/it should list all type variables/)],
    pyright: [general(/must include all type variables/)],
    pyrefly: [["invalid-type-var", /uses type variables not specified in/]],
  },
  "type variable missing from type parameters": {
    ty: ["unbound-type-variable", ["invalid-generic-class", /^Legacy type variable/]],
    mypy: [["valid-type", /^All type parameters should be declared/]],
    zuban: [misc(/^All type parameters should be declared/)],
    pyright: [general(/is not included in the type parameter list/)],
    pyrefly: [
      ["invalid-type-var", /is not included in the type parameter list|^Type parameters used in .* but not declared/],
    ],
  },
  "type variable of an outer scope": {
    ty: ["shadowed-type-variable"],
    mypy: [misc(/^Free type variable expected/)],
    zuban: [misc(/is bound by an outer class/)],
    pyright: [general(/is already in use by an outer scope/)],
    pyrefly: [["invalid-type-var", /shadows a type parameter/]],
  },
  "generic attribute through its class": {
    ty: [["invalid-attribute-access", /generic instance attribute/]],
    mypy: [misc(/^Access to generic instance variables/)],
    pyright: [general(/^Access to generic instance variable/)],
    pyrefly: [["no-access", /^Generic attribute/]],
  },
  "two TypeVarTuples": {
    ty: [["invalid-type-form", /cannot have multiple `TypeVarTuple`/]],
    mypy: [["type-var", /^Can only use one TypeVarTuple/]],
    zuban: [misc(/^Can only use one TypeVarTuple/)],
    pyright: [general(/at most one TypeVarTuple type parameter/)],
    pyrefly: [["invalid-type-var-tuple", /more than one TypeVarTuple/]],
  },
  "half of a ParamSpec": {
    ty: [["invalid-paramspec", /must be accompanied by/]],
    mypy: [["valid-type", /^ParamSpec must have "\*args" typed/]],
    zuban: [misc(/^ParamSpec must have "\*args" typed/)],
    pyright: [general(/attributes of ParamSpec must both appear/)],
    pyrefly: [["invalid-param-spec", /must be used together/]],
  },
  "parameter between the halves of a ParamSpec": {
    ty: [["invalid-paramspec", /^No parameters may appear between/]],
    mypy: [["valid-type", /not allowed after ParamSpec\.args/]],
    zuban: [misc(/not allowed after ParamSpec\.args/)],
    pyright: [general(/after ParamSpec args parameter/)],
    pyrefly: [["bad-function-definition", /after ParamSpec args parameter/]],
  },
};
