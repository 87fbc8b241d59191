// What `--bisect NAME@OLD..NEW` is about.

import type { ConfigOptions } from "../../../config/config.js";
import { Configs } from "../../../config/config.js";
import { SetupError } from "../../../errors/errors.js";
import type { Case } from "../../../plan/case.js";
import { normalName } from "../../../provide/installed.js";
import { parseRequirement } from "../../../provide/requirements.js";

const RANGE = /^([A-Za-z0-9][\w.-]*)(?:@(\d(?:\.?[\w+!])*)?\.\.(\d(?:\.?[\w+!])*|latest)?)?$/;

export interface Subject {
  readonly name: string;
  readonly isChecker: boolean;
  /** Its name in the index. */
  readonly distribution: string;
  /** The flags for a run with one of its releases, or with its usual one. */
  optionsFor(version?: string): ConfigOptions;
  /** The requirements on the releases to search, given the tests. */
  limitsFor(cases: readonly Case[]): string[];
}

export function subjectOf(range: string, options: ConfigOptions): Subject {
  const [, name, old, written] = RANGE.exec(range) ?? [];
  if (name === undefined)
    throw new SetupError(
      `\`${range}\` is not a range of releases. Write NAME@OLD..NEW, as in \`mypy@2.3.0..2.5.0\`. You can leave out either end`,
    );
  const upper = written === undefined || written === "latest" ? [] : [`<=${written}`];
  const checker = new Configs(options).forFolder(options.cwd).known.get(name);
  if (!checker) {
    const required = (cases: readonly Case[]): string[] =>
      cases
        .flatMap(({ conditions }) => conditions.dependencies?.requirements ?? [])
        .map(parseRequirement)
        .flatMap((one) =>
          normalName(one.name) === normalName(name) ? (one.specifier.match(/(?<=(?:>=|~=))[^,]+/g) ?? []) : [],
        );
    return {
      ...{ name, isChecker: false, distribution: name },
      optionsFor: (version) => ({ ...options, pin: version === undefined ? undefined : { name, version } }),
      limitsFor: (cases) => [
        ...(old === undefined ? required(cases).slice(0, 1) : [old]).map((version) => `>=${version}`),
        ...upper,
      ],
    };
  }
  if (!checker.distribution) throw new SetupError(`${name} is your own checker, so mdtest cannot install its releases`);
  const { name: distribution, oldest = "0" } = checker.distribution;
  return {
    ...{ name, isChecker: true, distribution },
    optionsFor: (version) => ({ ...options, checkers: [`${name}@${version ?? checker.distribution?.pinned}`] }),
    limitsFor: () => [`>=${old ?? oldest}`, ...upper],
  };
}
