import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Definitions of aliases, NewTypes, named tuples and TypedDicts. */
export const DEFINITIONS: Readonly<Record<string, Family>> = {
  "circular alias": {
    ty: ["cyclic-type-alias-definition"],
    mypy: [misc(/^Invalid recursive alias/)],
    pyright: [general(/cannot use itself in its definition/)],
    pyrefly: [["invalid-type-alias", /cyclic self-reference/]],
  },
  "subclass of a type statement": {
    ty: [["invalid-base", /with type `TypeAliasType`/]],
    mypy: [misc(/"type" statement not valid as base class/)],
    pyright: [general(/"type" statement cannot be used as a base class/)],
    pyrefly: [["invalid-inheritance", /^Cannot use scoped type alias/]],
  },
  "base of a NewType": {
    ty: [["invalid-newtype", /^invalid base for/i]],
    mypy: ["valid-newtype"],
    pyright: [general(/^Expected class as second argument to NewType/)],
    pyrefly: [["invalid-argument", /^Second argument to NewType/]],
  },
  "subclass of a NewType": {
    ty: [["invalid-base", /instance of NewType/]],
    mypy: [misc(/^Cannot subclass "NewType"/)],
    pyright: [general(/^Base class .* is marked final and cannot be subclassed/)],
    pyrefly: [["invalid-inheritance", /^Subclassing a NewType/]],
  },
  "order of named tuple fields": {
    ty: [["invalid-named-tuple", /without default value cannot follow/]],
    mypy: [misc(/^Non-default NamedTuple fields/)],
    pyright: [general(/without default values/)],
    pyrefly: [["bad-class-definition", /^NamedTuple field .* without a default/]],
  },
  "underscore in a named tuple": {
    ty: [["invalid-named-tuple", /cannot start with an underscore/]],
    mypy: [misc(/^NamedTuple field name cannot start with an underscore/)],
    pyright: [general(/^Named tuple field names cannot start with an underscore/)],
    pyrefly: [["bad-class-definition", /may not start with an underscore/]],
  },
  "second base of a named tuple": {
    ty: [["invalid-named-tuple", /cannot use multiple inheritance/]],
    mypy: [misc(/^NamedTuple should be a single base/)],
    pyright: [general(/^Multiple inheritance with NamedTuple/)],
    pyrefly: [["invalid-inheritance", /^Named tuples do not support multiple/]],
  },
  "statement in a TypedDict": {
    ty: ["invalid-typed-dict-statement"],
    mypy: [misc(/^Invalid statement in TypedDict definition/)],
    pyright: [general(/^TypedDict classes can contain only/)],
    pyrefly: [["bad-class-definition", /^TypedDict members must be declared/]],
  },
  "item that a base TypedDict rules out": {
    ty: [["invalid-typed-dict-header", /^Cannot add item|^Item .* extra items type/]],
    mypy: [misc(/^Cannot extend closed base class/)],
    zuban: [misc(/^TypedDict member .* but the extra_items of the super class/)],
    pyright: [["reportIncompatibleVariableOverride", /limits the type of extra items.*Cannot add item/s]],
    pyrefly: [["bad-typed-dict-key", /^Cannot extend closed TypedDict|is not consistent with `extra_items` type/]],
  },
};
