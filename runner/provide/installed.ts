import { readdirSync } from "node:fs";
import { compareVersions } from "../../checker/settings/versions.js";

/** A package's name as indexes compare it. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

/** The packages that lines of requirements name. */
export function namesIn(requirements: string): string[] {
  return (requirements.match(/^[A-Za-z0-9][\w.-]*/gm) ?? []).map(normalName);
}

/** What a folder lacks of the `NAME==VERSION` lines that it was filled from. Lines with a marker may not apply. */
export function mismatch(folder: string, requirements: string): string | undefined {
  const installed = new Map(
    readdirSync(folder).flatMap((entry) => {
      const [, name, version = ""] = /^(.+)-([^-]+)\.dist-info$/.exec(entry) ?? [];
      return name === undefined ? [] : [[normalName(name), version] as const];
    }),
  );
  for (const [, name = "", version = "", marker] of requirements.matchAll(/^([\w.-]+)==([^\s;]+) *(;)?/gm)) {
    const found = installed.get(normalName(name));
    if (marker || (found !== undefined && compareVersions(found, version) === 0)) continue;
    return `${name} ${version} was asked for, but ${found === undefined ? "not" : `${found} was`} installed`;
  }
  return undefined;
}

export function refuseMismatch(folder: string, requirements: string): void {
  const fault = mismatch(folder, requirements);
  if (fault !== undefined) throw new Error(fault);
}
