import type { ApiAnnotation } from "./api.js";

const SIGNATURE = "reveal the function itself, without calling it";

function forParameter({ parameter, type, isAttribute, isTypeVariable, overload }: ApiAnnotation): string {
  // No argument is wrong for `object`.
  if (type.name?.join(".") === "object") return SIGNATURE;
  if (isAttribute && parameter?.kind !== "self") return "expect an error from assigning a wrong type";
  const call = overload === undefined ? "a call" : "a call to this overload";
  if (parameter?.kind === "self") return `expect an error from ${call} on a wrong type of object`;
  const refused = `expect an error from ${call} with a wrong type for \`${parameter?.name}\``;
  return isTypeVariable ? `${refused}, or reveal the result if any type fits` : refused;
}

/** The kind of test that would fail if this annotation were `Any`. */
export function suggestionFor(annotation: ApiAnnotation): string {
  const { parameter, isAttribute, overload, name } = annotation;
  if (parameter) return forParameter(annotation);
  if (isAttribute) return "reveal its type";
  // A call of the class gives an instance, whatever `__init__` returns.
  if (name.endsWith(".__init__")) return SIGNATURE;
  return `reveal the result of a call${overload === undefined ? "" : " to this overload"}`;
}
