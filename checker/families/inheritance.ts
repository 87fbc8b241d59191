import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** pyrefly has the same words for a method, whose type is a signature. */
const ATTRIBUTE_TYPE = /^Class member .*\n.* has type `(?![([]|BoundMethod|Overload).*, the type of `/;
const INCOMPATIBLE_BASES = /^Definition of "(?<subject>[^"]*)" in base class .* is incompatible/;

/** What a class inherits and overrides. */
export const INHERITANCE: Readonly<Record<string, Family>> = {
  "disjoint bases": {
    ty: ["instance-layout-conflict"],
    mypy: [misc(/has incompatible disjoint bases/)],
    pyright: [general(/^Base classes have incompatible disjoint bases/)],
    pyrefly: [["invalid-inheritance", /incompatible disjoint bases|base classes with non-empty `__slots__`/]],
  },
  "override of an attribute": {
    ty: [["incompatible-attribute-override", /is not assignable to inherited type/]],
    mypy: [["assignment", /base class "[^"]*" defined the type as/, "also"]],
    pyright: [["reportIncompatibleVariableOverride", /overrides symbol of same name/]],
    pyrefly: [["bad-override", ATTRIBUTE_TYPE]],
  },
  "override that narrows a mutable attribute": {
    ty: ["incompatible-mutable-override"],
    mypy: ["mutable-override"],
    zuban: [],
    pyright: [["reportIncompatibleVariableOverride", /overrides symbol of same name/]],
    pyrefly: ["bad-override-mutable-attribute"],
  },
  "override of an item of a TypedDict": {
    ty: [["invalid-typed-dict-field", /^Cannot overwrite TypedDict field `[^`]*`(?! while merging)/]],
    mypy: [
      misc(/^Definition of field .* incompatible with base class|^Overwriting TypedDict field .* while extending/),
    ],
    pyright: [["reportIncompatibleVariableOverride", /overrides symbol of same name/]],
    pyrefly: ["bad-override-mutable-attribute", ["bad-override", ATTRIBUTE_TYPE]],
  },
  "override of a field of a named tuple": {
    ty: ["invalid-named-tuple-override"],
    zuban: [misc(/^NamedTuple attributes cannot be overridden/)],
    pyright: [["reportIncompatibleVariableOverride", /is a named tuple/]],
    pyrefly: [["bad-override", /^Cannot override named tuple element/]],
  },
  "override between class and instance variable": {
    ty: [["incompatible-attribute-override", /variable cannot override (?:class|instance) variable/]],
    mypy: [misc(/^Cannot override (?:class|instance) variable/)],
    pyright: [["reportIncompatibleVariableOverride", /overrides (?:class|instance) variable/]],
    pyrefly: [["bad-override", /overrides (?:ClassVar|instance variable) of the same name/]],
  },
  "override that renames a parameter": {
    ty: ["lost-keyword-for-regular-parameter"],
    pyright: [["reportIncompatibleMethodOverride", /^.*(?:\n\s*Parameter \d+ name mismatch.*)+$/, "also"]],
    pyrefly: ["bad-override-param-name"],
  },
  "bases that disagree on a method": {
    ty: [["incompatible-method-override", /^Base classes for/]],
    mypy: [misc(INCOMPATIBLE_BASES)],
    pyright: [["reportIncompatibleMethodOverride", /^Base classes for .* method "(?<subject>[^"]*)"/]],
    pyrefly: [["inconsistent-inheritance", /^Field `(?<subject>[^`]*)` has inconsistent types/]],
  },
  "bases that disagree on an attribute": {
    ty: [
      ["incompatible-attribute-override", /^Incompatible inherited attribute/],
      ["invalid-typed-dict-field", /while merging base classes/],
    ],
    mypy: [
      misc(INCOMPATIBLE_BASES),
      misc(
        /^(?:Incompatible definitions of|Overwriting TypedDict) field "(?<subject>[^"]*)" (?:in base|while merging)/,
      ),
    ],
    pyright: [["reportIncompatibleVariableOverride", /^Base classes for .* variable "(?<subject>[^"]*)"/]],
    pyrefly: [["inconsistent-inheritance", /^Field `(?<subject>[^`]*)` has inconsistent types/]],
  },
  "order of bases": {
    ty: ["inconsistent-mro"],
    mypy: [misc(/^Cannot determine consistent method resolution/)],
    pyright: [general(/^Cannot create consistent method ordering/)],
    pyrefly: [["invalid-inheritance", /nonlinearizable/]],
  },
  "conflict of metaclasses": {
    ty: ["conflicting-metaclass"],
    mypy: [["metaclass", /^Metaclass conflict/]],
    pyright: [general(/^The metaclass of a derived class/)],
    pyrefly: [["invalid-inheritance", /has metaclass .* which is not/]],
  },
  "frozen and mutable dataclasses": {
    ty: ["invalid-frozen-dataclass-subclass"],
    mypy: [misc(/rozen dataclass cannot inherit|^Cannot inherit (?:non-)?frozen dataclass/)],
    pyright: [general(/^A (?:non-)?frozen class cannot inherit/)],
    pyrefly: [["invalid-inheritance", /^Cannot inherit (?:non-)?frozen dataclass/]],
  },
  "abstract method in a final class": {
    ty: ["abstract-method-in-final-class"],
    mypy: [misc(/^Final class .* has abstract attributes/)],
    pyright: [general(/is marked final and must implement/)],
    pyrefly: [["bad-class-definition", /^Final class .* unimplemented abstract/]],
  },
  "call of an abstract method": {
    mypy: ["safe-super"],
    pyright: [["reportAbstractUsage", /^Method .* cannot be called/]],
    pyrefly: ["abstract-method-call"],
  },
  "abstract class as an argument": {
    mypy: ["type-abstract"],
    zuban: [misc(/^Only concrete class can be given/)],
    pyright: [["reportArgumentType", /is not a concrete class type/]],
    pyrefly: [["bad-argument-type", /Only concrete classes may be assigned/]],
  },
};
