import { compare, valid } from "@renovatebot/pep440";

/** Of a text that is no version, the numbers count. One without numbers is probably a local build, so it is the newest. */
function versionIn(text: string): string {
  return valid(text) ?? /\d+(\.\d+)*/.exec(text)?.[0] ?? "999999";
}

/** Orders versions as PEP 440 does. */
export function compareVersions(left: string, right: string): number {
  return left === right ? 0 : compare(versionIn(left), versionIn(right));
}
