import { entriesOf } from "../../checker/project/disk.js";
import { compareVersions } from "../../checker/settings/versions.js";

/** The normalized form of a package name, by which indexes compare names. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

/** The normalized package names in the text of a requirements file. */
export function namesIn(requirements: string): string[] {
  return (requirements.match(/^[A-Za-z0-9][\w.-]*/gm) ?? []).map(normalName);
}

/** The requirements in such a text, each on one line with its hashes. */
export function requirementLines(requirements: string): string[] {
  return requirements.replace(/\\\r?\n/g, " ").match(/^[A-Za-z0-9].*/gm) ?? [];
}

/** The versions of the packages in a folder, by their normalized names. */
export function installedIn(folder: string): Map<string, string> {
  return new Map(
    entriesOf(folder).flatMap((entry) => {
      const [, name, version = ""] = /^(.+)-([^-]+)\.dist-info$/.exec(entry) ?? [];
      return name === undefined ? [] : [[normalName(name), version] as const];
    }),
  );
}

/** Describes the first `NAME==VERSION` line that the folder does not satisfy. A line with a marker may not apply, so it is skipped. */
export function mismatch(folder: string, requirements: string): string | undefined {
  const installed = installedIn(folder);
  for (const [, name = "", version = "", marker] of requirements.matchAll(/^([\w.-]+)==([^\s;]+) *(;)?/gm)) {
    const found = installed.get(normalName(name));
    if (marker || (found !== undefined && compareVersions(found, version) === 0)) continue;
    return `${name} ${version} was requested, but ${found === undefined ? "it was not" : `${found} was`} installed`;
  }
  return undefined;
}

export function assertInstalled(folder: string, requirements: string): void {
  const problem = mismatch(folder, requirements);
  if (problem !== undefined) throw new Error(problem);
}
