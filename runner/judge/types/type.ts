/** A printed type, with the differences of spelling taken out. */
export type Type =
  | { readonly kind: "name"; readonly name: string; readonly scope?: string; readonly args?: readonly Type[] }
  /** A literal's value in one spelling. An enum member is a dotted name. */
  | { readonly kind: "literal"; readonly value: string; readonly member: boolean }
  | { readonly kind: "union" | "intersection" | "list"; readonly items: readonly Type[] }
  | { readonly kind: "not" | "unpack"; readonly item: Type }
  /** `parameters` is missing for `(...)`. */
  | { readonly kind: "callable"; readonly parameters?: readonly Parameter[]; readonly returns: Type };

export interface Parameter {
  /** A positional-only parameter has no name, and neither has `*args` or `**kwargs`. */
  readonly name?: string;
  readonly kind: "positional" | "either" | "keyword" | "*" | "**";
  readonly type?: Type;
  readonly optional: boolean;
}

export function named(name: string, args?: readonly Type[]): Type {
  return { kind: "name", name, args };
}

export function union(types: readonly Type[]): Type {
  const items = types.flatMap((type) => (type.kind === "union" ? type.items : [type]));
  return items.length === 1 && items[0] ? items[0] : { kind: "union", items };
}
