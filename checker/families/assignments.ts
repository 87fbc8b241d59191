import type { Family } from "./family.js";
import { general, misc } from "./family.js";

/** Assignments to names and attributes. */
export const ASSIGNMENTS: Readonly<Record<string, Family>> = {
  assignment: {
    ty: ["invalid-assignment"],
    mypy: ["assignment", "list-item", "dict-item", ["arg-type", /to <set>|^Set item/]],
    pyright: [
      "reportAssignmentType",
      [
        "reportAttributeAccessIssue",
        /^Cannot assign(?!.*(?:read-only|no defined setter|ClassVar|Final)).*is not assignable to/s,
      ],
    ],
    pyrefly: ["bad-assignment", ["bad-argument-type", /\.__set__`/]],
  },
  "assignment to a final name": {
    ty: [["invalid-assignment", /`Final` symbol/]],
    mypy: [misc(/assign to final name/)],
    pyright: [general(/declared as Final/)],
    pyrefly: [["bad-assignment", /marked final/]],
  },
  "assignment to a read-only attribute": {
    ty: [["invalid-assignment", /^(?!Cannot assign to key).*read-only/]],
    mypy: [misc(/is read-only/)],
    pyright: [["reportAttributeAccessIssue", /read-only|no defined setter/]],
    pyrefly: ["read-only"],
  },
  unpacking: {
    ty: [["invalid-assignment", /values to unpack/]],
    mypy: [misc(/values? to unpack/)],
    pyright: [["reportAssignmentType", /to target tuple/]],
    pyrefly: ["bad-unpacking"],
  },
  "default value": {
    ty: ["invalid-parameter-default"],
    mypy: [["assignment", /Incompatible default/]],
    pyright: [["reportArgumentType", /^Expression of type/]],
    pyrefly: [["bad-function-definition", /Default/]],
  },
  "assignment to a final attribute": {
    ty: [["invalid-assignment", /final attribute/]],
    mypy: [misc(/assign to final attribute/)],
    pyright: [["reportAttributeAccessIssue", /declared as Final/]],
    pyrefly: [["read-only", /marked as Final/]],
  },
  "assignment to a class variable through an instance": {
    ty: [["invalid-attribute-access", /ClassVar/]],
    mypy: [misc(/assign to class variable/)],
    pyright: [["reportAttributeAccessIssue", /^(?!.*declared as Final).*ClassVar/s]],
    pyrefly: [["read-only", /ClassVar/]],
  },
};
