import { satisfies, valid, validRange } from "@renovatebot/pep440";
import { normalName } from "./installed.js";

export interface Requirement {
  readonly name: string;
  readonly extras: readonly string[];
  readonly specifier: string;
  readonly hasMarker: boolean;
}

export function parseRequirement(text: string): Requirement {
  const [, name = "", extras, specifier = "", marker] =
    /^([\w.-]+)(?:\[(.*?)\])?([^;]*)(;)?/.exec(text.replace(/[\s()]/g, "")) ?? [];
  return { name, extras: extras?.split(",") ?? [], specifier, hasMarker: marker !== undefined };
}

/**
 * Whether the locked versions satisfy the requirements. A requirement with a marker may not apply, and one with a URL
 * has no version, so neither is compared.
 */
export function areMet(requirements: readonly string[], pins: readonly { name: string; version?: string }[]): boolean {
  return requirements.map(parseRequirement).every(({ name, specifier, hasMarker }) => {
    if (hasMarker || name === "" || (specifier !== "" && !validRange(specifier))) return true;
    return pins.some(
      ({ name: pinned, version = "" }) =>
        normalName(pinned) === normalName(name) &&
        (specifier === "" || (valid(version) !== null && satisfies(version, specifier, { prereleases: true }))),
    );
  });
}
