import type { Checker } from "../../../checker/checker.js";
import { compareVersions } from "../../../checker/settings/versions.js";
import type { CheckerChoice } from "../../config/checker-spec.js";
import { type Declared, nameOf, type Pin } from "../../provide/project/declared.js";
import { areMet } from "../../provide/requirements.js";
import { displayPath } from "../../text/paths.js";

/**
 * The supported release that is closest to the project's requirement. Returns nothing if mdtest's default release meets
 * it.
 */
function releaseFor(checker: Checker, declared: Declared, advice: string[]): Pin | undefined {
  const { name = "", pinned = "", oldest = "0" } = checker.distribution ?? {};
  const fits = (line: string): boolean => areMet([line.split(";")[0] ?? ""], [{ name, version: pinned }]);
  const [bound] = declared.groups.flatMap(({ file, requirements }) =>
    requirements
      .filter((line) => nameOf(line) === name && !fits(line))
      .map((line) => ({ file, version: /(?:>=|<=|~=|==)\s*(\d+(?:\.\d+)*)/.exec(line)?.[1] ?? oldest })),
  );
  const pin = declared.pins.get(name) ?? bound;
  if (!pin || compareVersions(pin.version, oldest) >= 0) return pin;
  advice.push(
    `${displayPath(pin.file)} pins ${name} ${pin.version}, but the oldest release that mdtest supports is ${oldest}. The tests use ${oldest}, so their results may differ from your own runs`,
  );
  return { ...pin, version: oldest };
}

/** The pins of the checkers for which the user has named no release or executable, by the checker's name. */
export function releasesFor(choices: readonly CheckerChoice[], declared: Declared, advice: string[]): Map<string, Pin> {
  const open = choices.filter(({ checker, spec }) => spec === checker.name && checker.distribution);
  return new Map(
    open.flatMap(({ checker }) => {
      const pin = releaseFor(checker, declared, advice);
      return pin ? [[checker.name, pin] as const] : [];
    }),
  );
}

/** What `checkers` gets for a choice. It follows the project's pin, unless mdtest must use another release. */
export function specFor(
  { checker, spec }: CheckerChoice,
  releases: ReadonlyMap<string, Pin>,
  { pins }: Declared,
): string {
  const release = releases.get(spec);
  if (!release) return spec;
  return `${spec}@${pins.get(checker.distribution?.name ?? "")?.version === release.version ? "project" : release.version}`;
}
