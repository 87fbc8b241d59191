import * as z from "zod/mini";
import { BUILT_IN_CHECKERS } from "../../checker/registry.js";
import { SETTING_DOCS } from "./documented.js";
import { schemaFor } from "./schema.js";

/** An editor cannot follow links into the manual. */
function withoutLinks(markdown: string): string {
  return markdown.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
}

/** The JSON schema of `mdtest.toml`, for editors. */
export function jsonSchema(): object {
  const names = BUILT_IN_CHECKERS.map(({ name }) => name);
  const schema = z.toJSONSchema(schemaFor("file", names), {
    target: "draft-7",
    override({ zodSchema, jsonSchema: target }) {
      const doc = SETTING_DOCS.get(zodSchema);
      if (doc) target.description = `${withoutLinks(doc.description)} Default: ${doc.default}.`;
    },
  });
  return { ...schema, title: "mdtest.toml" };
}
