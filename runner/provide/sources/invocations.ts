import { stringify } from "smol-toml";
import { without } from "../../../checker/settings/tables.js";
import type { CommandOptions } from "../../system/programs.js";
import type { PipSettings } from "./pip-settings.js";
import { connectionOf, pipEnvironment, pipSettings, pipSources } from "./pip-settings.js";
import type { Sources } from "./sources.js";
import { defaultIndex, joinSources, scrubbed } from "./sources.js";
import { UV_SOURCE_VARIABLES, uvSources } from "./uv-settings.js";

function allSources(folder: string, wanted: readonly string[], pip: PipSettings): Sources {
  const own = joinSources(uvSources(folder, wanted));
  const { UV_DEFAULT_INDEX, UV_INDEX_URL } = process.env;
  const hasIndex = UV_DEFAULT_INDEX || UV_INDEX_URL || defaultIndex(own) !== undefined;
  return joinSources([own, hasIndex ? without(pipSources(pip), "index-url", "no-index") : pipSources(pip)]);
}

/** The text of a `uv.toml`, and the changes to the environment, under which uv gets the `wanted` packages. */
export function uvInvocation(
  folder: string,
  wanted: readonly string[],
): { settings: string; env: CommandOptions["env"] } {
  const pip = pipSettings();
  const env = { ...scrubbed(/^UV_|^FORCE_COLOR$|^PYTHON(?:PATH|HOME)$/i, UV_SOURCE_VARIABLES), ...connectionOf(pip) };
  return { settings: stringify(allSources(folder, wanted, pip)), env: { ...env, UV_PYTHON_DOWNLOADS: "never" } };
}

/** The changes to the environment under which pip gets uv itself. */
export function pipInvocation(folder: string): CommandOptions["env"] {
  const pip = pipSettings();
  return pipEnvironment(pip, allSources(folder, [], pip));
}
