import path from "node:path";
import type { Checker } from "../../checker/checker.js";
import { SetupError } from "../errors/errors.js";
import { suggest } from "../text/spelling.js";

/** A checker with the release or the executable to use. */
export interface CheckerChoice {
  readonly checker: Checker;
  /** The text that selects it after `-c`. */
  readonly spec: string;
  readonly version?: string;
  readonly executable?: string;
  /** Set if the version is looked up for each run. A planned test then has both. */
  readonly follows?: "project" | "latest";
  /** The file in which the project pins the version. */
  readonly pinFile?: string;
}

export function splitSpecs(specs: readonly string[]): string[] {
  return specs.flatMap((spec) => spec.split(/,\s*(?=[a-zA-Z][\w-]*(?:[@=,]|$))/)).map((spec) => spec.trim());
}

/** Reads `NAME`, `NAME@VERSION` or `NAME=PATH`. A relative path starts at `base`, and a bare name is on PATH. */
export function chooseChecker(spec: string, known: ReadonlyMap<string, Checker>, base: string): CheckerChoice {
  const [, name = spec, separator, value = ""] = /^([^@=]*)([@=])(.*)$/s.exec(spec) ?? [];
  const checker = known.get(name);
  if (!checker) throw new SetupError(`unknown checker \`${name}\`. ${suggest(name, [...known.keys()])}`);
  if (separator === undefined) return { checker, spec };
  if (separator === "@") {
    if (!checker.distribution)
      throw new SetupError(
        `\`${spec}\`: ${name} is your own checker, so mdtest cannot install a version of it. Write just \`${name}\``,
      );
    if (value === "project" || value === "latest") return { checker, spec, follows: value };
    if (!/^\d[\w.+!-]*$/.test(value)) {
      throw new SetupError(
        `\`${spec}\`: expected a version, as in ${name}@${checker.distribution.pinned}, or ${name}@project or ${name}@latest`,
      );
    }
    return { checker, spec, version: value };
  }
  if (value === "" || value.startsWith("=")) {
    throw new SetupError(`\`${spec}\`: write ${name}@VERSION for a release, or ${name}=PATH for an executable`);
  }
  return { checker, spec, executable: /[\\/]/.test(value) ? path.resolve(base, value) : value };
}

/** The version that mdtest installs. It is undefined for the user's own executable, and until it has been looked up. */
export function releaseOf({ checker, version, executable, follows }: CheckerChoice): string | undefined {
  return executable === undefined && !follows ? (version ?? checker.distribution?.pinned) : version;
}
