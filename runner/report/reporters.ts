import { azure } from "./azure.js";
import { full } from "./full.js";
import { github } from "./github.js";
import { gitlab } from "./gitlab.js";
import { json, jsonLines } from "./json.js";
import { junit } from "./junit.js";
import { concise, grouped, pylint } from "./lines.js";
import { markdown } from "./markdown.js";
import { rdjson } from "./rdjson.js";
import type { Reporter } from "./report.js";
import { sarif } from "./sarif.js";

export const reporters = {
  full,
  concise,
  grouped,
  pylint,
  json,
  "json-lines": jsonLines,
  junit,
  github,
  gitlab,
  azure,
  sarif,
  rdjson,
  markdown,
} as const satisfies Record<string, Reporter>;

/** The formats that are read by people, and can share standard output with workflow commands. */
export const TERMINAL_REPORTERS: readonly string[] = ["full", "concise", "grouped"];
/** The formats that consist of commands to a CI service. */
export const COMMAND_REPORTERS: readonly string[] = ["github", "azure"];
