import * as z from "zod/mini";

/** What the reference, and an editor that uses the JSON schema, say about a setting. */
export interface SettingDoc {
  /** Markdown. Links start at `docs/reference/`. */
  readonly description: string;
  /** What holds if the setting is not given. */
  readonly default: string;
  /** TOML, as it would stand in `mdtest.toml`. */
  readonly example: string;
}

export const SETTING_DOCS = new WeakMap<object, SettingDoc>();

export function documented<Schema extends z.ZodMiniType>(schema: Schema, doc: SettingDoc): Schema {
  SETTING_DOCS.set(schema, doc);
  return schema;
}

/** An optional setting, with its entry in the reference. */
export function setting<Schema extends z.ZodMiniType>(schema: Schema, doc: SettingDoc): z.ZodMiniOptional<Schema> {
  return documented(z.optional(schema), doc);
}
