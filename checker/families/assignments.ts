import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Assignments to names and attributes. */
export const ASSIGNMENTS: Readonly<Record<string, Family>> = {
  assignment: {
    ty: ["invalid-assignment"],
    mypy: ["assignment"],
    zuban: ["assignment", misc(/^Enum value type .* does not match/)],
    pyright: ["reportAssignmentType"],
    pyrefly: ["bad-assignment"],
  },
  "assignment to an attribute": {
    ty: [["invalid-assignment", /is not assignable to attribute/]],
    mypy: ["assignment"],
    pyright: [
      [
        "reportAttributeAccessIssue",
        /^Cannot assign(?!.*(?:is read-only|no defined setter|a ClassVar|as Final|"__set__"|to "property")).*is not assignable to/s,
      ],
    ],
    pyrefly: [["bad-assignment", /is not assignable to attribute/]],
  },
  "assignment to a descriptor": {
    ty: [["invalid-assignment", /^Invalid assignment to data descriptor/]],
    mypy: ["assignment"],
    pyright: [["reportAttributeAccessIssue", /^Cannot assign.*in function "__set__"/s]],
    pyrefly: [["bad-argument-type", /\.__set__`/]],
  },
  "item of an assigned list": {
    ty: [["invalid-assignment", /^Object of type `(?:\w+\[[^`]*)?list\[/, "also"]],
    mypy: ["list-item"],
    pyright: [["reportAssignmentType", /^Type "(?:\w+\[[^"]*)?list\[/, "also"]],
    pyrefly: [["bad-assignment", /^`(?:\w+\[[^`]*)?list\[/, "also"]],
  },
  "item of an assigned dict": {
    ty: [["invalid-assignment", /^Object of type `(?:\w+\[[^`]*)?dict\[/, "also"]],
    mypy: ["dict-item"],
    pyright: [
      [
        "reportAssignmentType",
        /^Type "(?:\w+\[[^"]*)?dict\[[^"]*" is not assignable to declared type "[^"]*\[/,
        "also",
      ],
    ],
    pyrefly: [["bad-assignment", /to dict (?:key|value) type/]],
  },
  "item of an assigned set": {
    ty: [["invalid-assignment", /^Object of type `(?:\w+\[[^`]*)?set\[/, "also"]],
    mypy: [["arg-type", /to <set>|^Set item/]],
    pyright: [["reportAssignmentType", /^Type "(?:\w+\[[^"]*)?set\[/, "also"]],
    pyrefly: [["bad-assignment", /^`(?:\w+\[[^`]*)?set\[/, "also"]],
  },
  "assignment to a final name": {
    ty: [["invalid-assignment", /`Final` symbol/]],
    mypy: [misc(/assign to final name/)],
    pyright: [general(/declared as Final/)],
    pyrefly: [["bad-assignment", /marked final/]],
  },
  "assignment to a read-only attribute": {
    ty: [["invalid-assignment", /^(?!Cannot assign to key).*(?:is read-only|to read-only)/]],
    mypy: [misc(/is read-only/)],
    pyright: [["reportAttributeAccessIssue", /is read-only|no defined setter|is not assignable to "property"/]],
    pyrefly: ["read-only"],
  },
  unpacking: {
    ty: [["invalid-assignment", /values to unpack/]],
    mypy: [misc(/values? to unpack/)],
    pyright: [["reportAssignmentType", /to target tuple/]],
    pyrefly: [["bad-unpacking", /^(?!Expected argument after|Only one unbounded type)/]],
  },
  "default value": {
    ty: ["invalid-parameter-default"],
    mypy: [["assignment", /Incompatible default/]],
    pyright: [["reportArgumentType", /^Expression of type/]],
    pyrefly: [["bad-function-definition", /^Default /]],
  },
  "assignment to a final attribute": {
    ty: [["invalid-assignment", /final attribute/]],
    mypy: [misc(/assign to final attribute/)],
    pyright: [["reportAttributeAccessIssue", /declared as Final/]],
    pyrefly: [["read-only", /marked as Final/]],
  },
  "assignment to an enum member": {
    ty: [["invalid-assignment", /^Cannot assign to attribute `\w+` on type `<class /, "also"]],
    mypy: [misc(/assign to final attribute/)],
    pyright: [
      ["reportAttributeAccessIssue", /^Enum member .* cannot be assigned/],
      ["reportAttributeAccessIssue", /^Cannot assign to attribute "\w+" for class "type\[/, "companion"],
    ],
    pyrefly: [["bad-assignment", /to attribute `(\w+)` with type `Literal\[\w+\.\1\]`/]],
  },
  "assignment to a class variable through an instance": {
    ty: [["invalid-attribute-access", /ClassVar/]],
    mypy: [misc(/assign to class variable/)],
    pyright: [["reportAttributeAccessIssue", /^(?!.*declared as Final).*is a ClassVar/s]],
    pyrefly: [["read-only", /ClassVar/]],
  },
};
