// Joins what the source says of an entry with what a checker has revealed for it.

import {
  type ApiType,
  type Entry,
  isGradual,
  mapShape,
  NONE,
  ownName,
  type Shape,
  type Signature,
  type TypeParameter,
  UNKNOWN,
  widened,
} from "./model.js";
import { printType } from "./print.js";
import { isDunder } from "./source/symbols.js";

export interface Answer {
  readonly isUnknown: boolean;
  /** Whether an assignment to it is refused. */
  readonly isReadOnly: boolean;
  /** For a class, with the variance that the checker infers. */
  readonly variables?: readonly TypeParameter[];
  shape(): Shape;
}

const NO_TYPE: Shape = { kind: "value", type: UNKNOWN };

/** Some checkers print `Any` for a type that they could not infer. */
function inferred(type: ApiType): ApiType {
  return isGradual(type) ? UNKNOWN : widened(type);
}

/** Whether a decorator has left a signature as it was. The source then has details that checkers do not print. */
function isUnchanged(written: Signature, revealed: Signature | undefined): boolean {
  const keyOf = ({ parameters, returns, isAsync }: Signature): string =>
    JSON.stringify([
      parameters.map(({ name, kind, type, optional }) => [
        kind === "either" || kind === "keyword" ? name : "",
        kind,
        printType(type),
        optional,
      ]),
      [printType(returns), isAsync],
    ]).replace(/\bUnknown\b|(?:\w+\.)+(?=\w)/g, (text) => (text === UNKNOWN.name ? "Any" : ""));
  return revealed !== undefined && keyOf(written) === keyOf(revealed);
}

function withType(entry: Entry, shape: Shape): Entry {
  const { shape: written, marks } = entry;
  if (shape.kind === "function") {
    const isSame =
      written.kind === "function" &&
      written.signatures.length === shape.signatures.length &&
      written.signatures.every((one, at) => isUnchanged(one, shape.signatures[at]));
    return isSame ? entry : { ...entry, shape, marks: marks.filter((mark) => mark !== "property") };
  }
  if (shape.kind !== "value") return entry;
  const type = marks.includes("final") && !isGradual(shape.type) ? shape.type : inferred(shape.type);
  return { ...entry, shape: { ...(written.kind === "value" && written), kind: "value", type } };
}

function withResult(entry: Entry, shape: Shape): Entry {
  const [written] = entry.shape.kind === "function" ? entry.shape.signatures : [];
  const [revealed] = shape.kind === "function" ? shape.signatures : [];
  if (!written || !revealed) return entry;
  // The type variables of an inferred result stand for parameters that have no annotation.
  const returns =
    JSON.stringify(revealed.returns).includes('"$') && revealed.variables.length > written.variables.length
      ? UNKNOWN
      : inferred(revealed.returns);
  return { ...entry, shape: { kind: "function", signatures: [{ ...written, returns }] } };
}

/** Whether a checker must have a type for the name itself. A variable's type may be `Any`, and so may an alias. */
function hasOwnType({ shape }: Entry): boolean {
  return shape.kind === "reference"
    ? !shape.target.startsWith("typing.")
    : shape.kind === "class" || shape.kind === "function";
}

function withAnswer(asked: Entry, { isUnknown, isReadOnly, variables, shape }: Answer): Entry {
  const { question, ...entry } = asked;
  if (question === "frozen") return isReadOnly ? { ...entry, marks: [...entry.marks, "ReadOnly"] } : entry;
  if (question === undefined) return isUnknown && hasOwnType(entry) ? { ...entry, shape: NO_TYPE } : entry;
  if (isUnknown) return { ...entry, shape: NO_TYPE };
  if (variables && entry.shape.kind === "class") return { ...entry, shape: { ...entry.shape, variables } };
  if (question === "result") return withResult(entry, shape());
  const revealed = shape();
  if (question === "type" || revealed.kind !== "function") return withType(entry, revealed);
  return {
    ...entry,
    shape: { kind: "function", signatures: revealed.signatures.map((one) => ({ ...one, returns: NONE })) },
  };
}

export function answered(asked: Entry, answer: Answer): Entry {
  const entry = withAnswer(asked, answer);
  if (entry.isInherited && entry.shape.kind === "value") {
    const { type } = entry.shape;
    const marks = answer.isReadOnly && !entry.marks.includes("ClassVar") ? (["property"] as const) : entry.marks;
    return { ...entry, marks, shape: { kind: "value", type, written: answer.isReadOnly ? undefined : type } };
  }
  // The value of a constant such as `__version__` changes with every release.
  const isMetadata = entry.owner === undefined && isDunder(ownName(entry));
  return isMetadata && entry.shape.kind === "value" ? { ...entry, shape: mapShape(entry.shape, widened) } : entry;
}
