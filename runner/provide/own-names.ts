import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Table } from "../../checker/checker.js";
import type { Config } from "../config/config.js";
import { readPyproject } from "../config/pyproject.js";
import { ancestors } from "../text/paths.js";
import { normalName } from "./installed.js";

function modulesIn(root: string): string[] {
  return globSync(["*/*.{py,pyi}", "*.{py,pyi}"], { cwd: root }).map((file) => file.split(/[/.]/)[0] ?? "");
}

/** The normalized names of the project's own code: its name in `pyproject.toml`, and the modules in `src` and `paths`. */
export function ownNames({ folder, settings }: Config): Set<string> {
  const top = ancestors(folder).find((above) => existsSync(path.join(above, "pyproject.toml"))) ?? folder;
  const { project, tool } = readPyproject(top) as { project?: Table; tool?: { poetry?: Table } };
  const roots = [path.join(top, "src"), ...(settings.paths ?? []).map((entry) => path.resolve(folder, entry))];
  const names = [String(project?.name ?? tool?.poetry?.name ?? ""), ...roots.flatMap(modulesIn)];
  return new Set(names.map((name) => normalName(name).replace(/^types-|-stubs$/, "")));
}
