import { writeFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type { Table } from "../../checker/checker.js";
import type { DependencySet } from "../plan/dependencies.js";
import { makeScratch } from "../system/scratch.js";
import { normalName } from "./installed.js";
import { UV_PROJECT } from "./lock-file.js";
import { areMet, parseRequirement } from "./requirements.js";
import type { Uv } from "./uv.js";

interface LockedPackage {
  readonly name: string;
  readonly version?: string;
  readonly metadata?: { readonly "requires-dist"?: readonly { name: string; extras?: string[]; specifier?: string }[] };
}

function canonical(name: string, extras: readonly string[], specifier: string): string {
  return `${normalName(name)}[${extras.map(normalName).sort()}]${specifier.split(",").sort()}`;
}

/** Whether a `uv.lock` from ty's suites was written for this set. */
export function uvLockFits(document: Table, set: DependencySet): boolean {
  const packages = Array.isArray(document.package) ? (document.package as LockedPackage[]) : [];
  const locked = (packages.find(({ name }) => name === UV_PROJECT)?.metadata?.["requires-dist"] ?? []).map(
    ({ name, extras = [], specifier = "" }) => canonical(name, extras, specifier),
  );
  const wanted = set.requirements
    .map(parseRequirement)
    .map(({ name, extras, specifier }) => canonical(name, extras, specifier));
  const version = /(?<!\d)\d+\.\d+/.exec(String(document["requires-python"]))?.[0];
  return (
    version === set.pythonVersion && locked.sort().join() === wanted.sort().join() && areMet(set.requirements, packages)
  );
}

/**
 * The lock's versions and hashes as requirements, so that the packages come from the user's own index.
 * Unlike `uv sync`, this needs no Python of the target version.
 */
export async function exportUvLock(text: string, set: DependencySet, uv: Uv): Promise<string> {
  const { folder, remove } = makeScratch();
  try {
    const project = {
      name: UV_PROJECT,
      version: "0.1.0",
      "requires-python": `~=${set.pythonVersion}.0`,
      dependencies: set.requirements,
    };
    writeFileSync(path.join(folder, "pyproject.toml"), stringify({ project }));
    writeFileSync(path.join(folder, "uv.lock"), text);
    return await uv.run(["export", "--frozen", "--no-emit-project", "--no-header", "--no-annotate"], { cwd: folder });
  } finally {
    remove();
  }
}
