import * as z from "zod/mini";
import { BUILT_IN_CHECKERS } from "../../checker/registry.js";
import { schemaFor } from "./schema.js";

/** The JSON schema of `mdtest.toml`, for editors. */
export function jsonSchema(): object {
  const names = BUILT_IN_CHECKERS.map(({ name }) => name);
  return { ...z.toJSONSchema(schemaFor("file", names), { target: "draft-7" }), title: "mdtest.toml" };
}
