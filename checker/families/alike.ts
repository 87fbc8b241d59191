/** Families that some checkers report with the same code and message. On those, a code for one matches the other. */
export interface Likeness {
  readonly rows: readonly string[];
  /** If set, the diagnostics of each family also match this one. If not, they match each other. */
  readonly under?: string;
  readonly on: readonly string[];
}

/** Every overlap in the table. `tests/checker/families.test.ts` fails for one that is missing here, or is not real. */
export const ALIKE: readonly Likeness[] = [
  { rows: ["assignment", "assignment to an attribute", "assignment to a descriptor"], on: ["mypy", "zuban"] },
  { rows: ["assignment to a final name", "override of a final attribute"], on: ["mypy", "zuban"] },
  { rows: ["override of a final method", "override of a final attribute"], on: ["pyrefly"] },
  { rows: ["type of an index", "assignment to an item"], on: ["mypy", "zuban"] },
  { rows: ["assignment to an item of a TypedDict", "value in a TypedDict"], on: ["pyrefly"] },
  { rows: ["value in a TypedDict"], under: "assignment", on: ["pyright"] },

  // These messages name the item, and do not say whether its container is assigned, passed or returned.
  { rows: ["item of an assigned list", "item of a list argument"], on: ["mypy", "zuban"] },
  { rows: ["item of an assigned dict", "item of a dict argument"], on: ["mypy", "zuban", "pyrefly"] },
  { rows: ["item of an assigned set", "item of a set argument"], on: ["mypy", "zuban"] },
  // These messages name the container's type, and do not say whether it is a literal.
  {
    rows: ["item of an assigned list", "item of an assigned set"],
    under: "assignment",
    on: ["ty", "pyright", "pyrefly"],
  },
  { rows: ["item of an assigned dict"], under: "assignment", on: ["ty", "pyright"] },
  { rows: ["item of a list argument", "item of a set argument"], under: "argument", on: ["ty", "pyright", "pyrefly"] },
  { rows: ["item of a dict argument"], under: "argument", on: ["ty", "pyright"] },

  { rows: ["bound of a type variable"], under: "argument", on: ["ty", "pyright"] },
  { rows: ["overload"], under: "argument", on: ["pyright"] },
  { rows: ["type of self"], under: "argument", on: ["ty"] },
  { rows: ["bound of a type variable", "type argument"], on: ["pyrefly"] },
  { rows: ["unknown keyword", "positional-only parameter by keyword"], on: ["mypy", "zuban", "pyright", "pyrefly"] },
  // An argument for a keyword-only parameter is also missing.
  { rows: ["too many arguments"], under: "missing argument", on: ["ty"] },

  { rows: ["attribute", "attribute of a union"], on: ["pyright", "pyrefly"] },
  { rows: ["name", "use before definition", "deleted name"], on: ["ty"] },
  { rows: ["use before definition", "deleted name"], on: ["pyright", "pyrefly"] },

  { rows: ["assignment to an enum member"], under: "assignment", on: ["ty"] },
  { rows: ["assignment to an enum member"], under: "assignment to an attribute", on: ["pyright", "pyrefly"] },
  { rows: ["assignment to an enum member", "assignment to a final attribute"], on: ["mypy", "zuban"] },
  { rows: ["deletion of a required key", "deletion of a read-only key"], on: ["mypy", "zuban", "pyrefly"] },
  { rows: ["order of dataclass fields", "order of named tuple fields"], on: ["pyright"] },
  { rows: ["isinstance without a class"], under: "argument", on: ["ty", "mypy", "zuban", "pyright"] },

  // The message is the same for a value that the subclass assigns without an annotation.
  ...["assignment", "assignment to an attribute", "assignment to a descriptor"].map((under) => ({
    rows: ["override of an attribute"],
    under,
    on: ["mypy", "zuban"],
  })),
  { rows: ["override that renames a parameter"], under: "override", on: ["pyright"] },
  { rows: ["override of an attribute", "override that narrows a mutable attribute"], on: ["pyright"] },
  { rows: ["override of an item of a TypedDict", "override of an attribute"], on: ["pyright", "pyrefly"] },
  {
    rows: ["override of an item of a TypedDict", "override that narrows a mutable attribute"],
    on: ["pyright", "pyrefly"],
  },
  {
    rows: ["bases that disagree on a method", "bases that disagree on an attribute"],
    on: ["mypy", "zuban", "pyrefly"],
  },
  { rows: ["duplicate base", "order of bases"], on: ["pyrefly"] },
  { rows: ["subclass of a final class", "subclass of a NewType"], on: ["pyright"] },

  { rows: ["unbound type variable", "type variable missing from type parameters"], on: ["ty"] },
  { rows: ["argument of Generic that is no type variable", "type variable of an outer scope"], on: ["mypy"] },
  // These checkers do not look for a type parameter in another's bound.
  { rows: ["generic bound or constraint"], under: "name", on: ["mypy", "zuban"] },

  // These checkers add a second diagnostic, which alone means the other mistake.
  { rows: ["misplaced qualifier"], under: "type form", on: ["pyrefly"] },
  { rows: ["return type of a generator"], under: "yield", on: ["pyright"] },
  { rows: ["undeclared attribute of a protocol"], under: "attribute", on: ["mypy", "zuban"] },
  {
    rows: ["type variable missing from type parameters"],
    under: "type variable missing from Generic",
    on: ["pyrefly"],
  },
];
