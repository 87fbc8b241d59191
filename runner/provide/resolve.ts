// Asks uv for the exact versions of a set of dependencies.

import { writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, SetupError } from "../errors/errors.js";
import type { DependencySet } from "../plan/dependencies.js";
import { makeScratch } from "../system/scratch.js";
import { digest } from "../text/digest.js";
import { normalName } from "./installed.js";
import { type Pin, pinsFrom, requirementsText } from "./lock-file.js";
import { parseRequirement } from "./requirements.js";
import type { Uv } from "./uv.js";

/** A set of dependencies with exact versions. */
export interface Locked {
  /** A cache key that changes whenever the locked versions do. */
  readonly identity: string;
  requirements(): Promise<string>;
}

const UV_PLATFORMS: Readonly<Record<string, string>> = {
  linux: "linux",
  all: "linux",
  darwin: "macos",
  win32: "windows",
};

export function targetOptions(set: Pick<DependencySet, "pythonVersion" | "pythonPlatform">): string[] {
  const platform = UV_PLATFORMS[set.pythonPlatform];
  if (platform === undefined)
    throw new Error(
      `uv cannot install packages for the platform \`${set.pythonPlatform}\`. Set \`python-platform\` to linux, darwin or win32`,
    );
  return ["--python-version", set.pythonVersion, "--python-platform", platform];
}

export function buildOptions(set: Pick<DependencySet, "allowBuilds">): string[] {
  return set.allowBuilds ? [] : ["--only-binary", ":all:"];
}

/** A pin that may hold for some Python versions or platforms only. */
export interface Constraint extends Pin {
  readonly marker?: string;
}

function constraintsText(constraints: readonly Constraint[]): string {
  return constraints
    .map(({ name, version, marker }) => `${name}==${version}${marker ? ` ; ${marker}` : ""}\n`)
    .join("");
}

/** The requirements, with the one release that the set may pin in place of what they say about that package. */
export function requirementsOf({ requirements, pin }: DependencySet): readonly string[] {
  if (!pin) return requirements;
  const own = requirements.filter((line) => normalName(parseRequirement(line).name) === normalName(pin.name));
  const extras = own.flatMap((line) => parseRequirement(line).extras);
  return [
    ...requirements.filter((line) => !own.includes(line)),
    `${pin.name}${extras.length > 0 ? `[${extras}]` : ""}==${pin.version}`,
  ];
}

export async function resolve(set: DependencySet, uv: Uv, constraints: readonly Constraint[] = []): Promise<Pin[]> {
  const requirements = requirementsOf(set);
  const resolution = set.resolution
    ? ["--resolution", set.resolution === "lowest" ? "lowest-direct" : "highest", "--refresh"]
    : [];
  const options = [
    ...targetOptions(set),
    ...buildOptions(set),
    ...resolution,
    "--generate-hashes",
    "--no-header",
    "--no-annotate",
  ];
  const scratch = makeScratch();
  try {
    writeFileSync(path.join(scratch.folder, "constraints.txt"), constraintsText(constraints));
    // uv splits this flag's value at spaces, which a URL does not have.
    const limits =
      constraints.length > 0 ? ["--constraints", pathToFileURL(path.join(scratch.folder, "constraints.txt")).href] : [];
    const compiled = await uv.announce(`Resolving ${requirements.join(", ")}`, async () =>
      uv.run(["pip", "compile", "-", "--python", (await uv.python()).executable, ...options, ...limits], {
        input: requirements.join("\n"),
      }),
    );
    return pinsFrom(compiled);
  } finally {
    scratch.remove();
  }
}

/** Keeps the versions of the `preferred` pins if they can all be kept. */
export function resolveNear(set: DependencySet, uv: Uv, preferred: readonly Constraint[]): Promise<Pin[]> {
  return resolve(set, uv, preferred).catch((error) => {
    if (error instanceof SetupError || preferred.length === 0) throw error;
    return resolve(set, uv);
  });
}

export function lockedPins(pins: readonly Pin[]): Locked {
  const text = requirementsText(pins);
  return { identity: text, requirements: async () => text };
}

/** The part of a larger list of pins that a set needs. `explain` words the error if that list is not enough. */
export function lockedAmong(
  pins: readonly Constraint[],
  set: DependencySet,
  uv: Uv,
  explain: (problem: string) => string,
): Locked {
  const requirements = async (): Promise<string> => {
    const needed = await resolve(set, uv, pins).catch((error) => {
      throw error instanceof SetupError ? error : new Error(explain(messageOf(error)));
    });
    const own = needed
      .filter(({ name }) => !uv.scope?.supplied.includes(normalName(name)))
      .map((pin) => {
        const known = pins.find(
          ({ name, version }) => normalName(name) === normalName(pin.name) && version === pin.version,
        );
        if (!known) throw new Error(explain(`it has no version of ${pin.name}`));
        return known.hashes.length > 0 ? known : pin;
      });
    return requirementsText(own);
  };
  return { identity: [...set.requirements, constraintsText(pins), digest(pins)].join("\n"), requirements };
}
