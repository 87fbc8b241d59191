import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Project } from "../checker.js";
import { executable, fallbackRoots, packageRoots, sitePackages } from "./disk.js";

/**
 * Writes a virtual environment that only points to the test's packages, and returns its folder.
 * Some checkers need an environment, and would otherwise use one that they find on the machine.
 */
export function hollowEnvironment(project: Project, more: readonly string[] = []): string {
  const { pythonVersion } = project.setup;
  const prefix = path.join(project.root, ".hollow-environment");
  const site = path.join(prefix, sitePackages(pythonVersion));
  const python = executable(prefix, "python");
  mkdirSync(site, { recursive: true });
  mkdirSync(path.dirname(python), { recursive: true });
  writeFileSync(python, "");
  writeFileSync(
    path.join(prefix, "pyvenv.cfg"),
    `home = ${path.dirname(python)}\nversion = ${pythonVersion}.0\ninclude-system-site-packages = false\n`,
  );
  writeFileSync(
    path.join(site, "mdtest.pth"),
    [...more, ...packageRoots(project), ...fallbackRoots(project)].join("\n"),
  );
  return prefix;
}
