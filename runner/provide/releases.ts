// Finds out which releases of a package there are. uv asks the indexes, so the user's own settings apply.

import { unique } from "../collections/collections.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { displayPath } from "../text/paths.js";
import { normalName } from "./installed.js";
import { pinsFrom } from "./lock-file.js";
import type { Uv } from "./uv.js";

/** Options with which no release of a checker is passed over because the Python that runs mdtest is too old for it. */
export const FOR_CHECKERS = ["--python-version", "3.14", "--only-binary", ":all:"];

/** uv has read the indexes, and none of them has a release that fits. */
class NoRelease extends Error {}

export interface Releases {
  /** Those that can be installed, oldest first. */
  readonly versions: readonly string[];
  /** Says which others there are, such as yanked ones. */
  readonly passedOver?: string;
}

async function newestOf(requirement: string, options: readonly string[], uv: Uv): Promise<string> {
  const command = [
    "pip",
    "compile",
    "-",
    "--python",
    (await uv.python()).executable,
    "--no-deps",
    "--no-header",
    "--no-annotate",
  ];
  const compiled = await uv
    .run([...command, "--resolution", "highest", ...options], { input: requirement })
    .catch((error) => {
      throw /No solution found/.test(messageOf(error)) && !/network was disabled|offline/i.test(messageOf(error))
        ? new NoRelease(messageOf(error))
        : error;
    });
  return pinsFrom(compiled)[0]?.version ?? "";
}

/** uv's cache is not used, since an index that cannot be reached must not give an older answer. */
export async function latestRelease({ checker, spec }: CheckerChoice, uv: Uv): Promise<string> {
  const { name = "" } = checker.distribution ?? {};
  return uv
    .announce(`Looking up the latest ${name}`, () => newestOf(name, [...FOR_CHECKERS, "--no-cache"], uv))
    .catch((error) => {
      throw new SetupError(`\`${spec}\`: cannot find the latest release of ${name}: ${messageOf(error)}`);
    });
}

/** The version that a project pins. */
export async function pinnedRelease(
  { checker, spec }: CheckerChoice,
  folder: string,
): Promise<Pick<CheckerChoice, "version" | "pinFile">> {
  const [{ declaredIn }, { layoutOf }] = await Promise.all([
    import("./project/declared.js"),
    import("./project/layout.js"),
  ]);
  const name = normalName(checker.distribution?.name ?? "");
  const unread: string[] = [];
  const pin = declaredIn(layoutOf(folder), unread).pins.get(name);
  // A file that cannot be read may have another version.
  const problem = unread.find((text) => /lock/.test(text.split(" ")[0] ?? "")) ?? (pin ? undefined : unread[0]);
  if (problem !== undefined)
    throw new SetupError(`\`${spec}\`: ${problem.replace(/, so it was ignored(.*)\. If it has.*/s, "$1")}`);
  if (pin) return { version: pin.version, pinFile: pin.file };
  throw new SetupError(
    `\`${spec}\`: the project in ${displayPath(folder)} does not pin one version of ${name}. ` +
      `Add \`${name}==VERSION\` to its dependency groups or requirements, lock it, or write \`${checker.name}@VERSION\``,
  );
}

/** What uv's explanation says about the releases that it cannot use. */
function passedOverIn(explanation: string, name: string, usable: readonly string[]): string | undefined {
  const text = explanation.replace(/\s+/g, " ");
  const reasons = [
    /yanked/.test(text) && "yanked",
    /wheels/.test(text) && "without a wheel that fits",
    /requires? Python|depends? on Python/i.test(text) && "for another Python",
  ].filter(Boolean);
  const named = [...text.matchAll(/==(\d[\w.+!]*\w|\d)/g)]
    .map(([, version = ""]) => version)
    .filter((version) => !usable.includes(version));
  const which = named.length > 0 ? `${name} ${unique(named).join(", ")}` : `some releases of ${name}`;
  return reasons.length > 0 ? `${which} (${reasons.join(", or ")})` : undefined;
}

/** uv has no command that lists releases, so it is asked for the newest one below the last, until there is none. */
export async function listReleases(
  name: string,
  limits: readonly string[],
  options: readonly string[],
  uv: Uv,
): Promise<Releases> {
  const versions: string[] = [];
  const prereleases = [
    "--prerelease",
    limits.some((limit) => /\d(?:a|b|rc|\.dev)\d/.test(limit)) ? "allow" : "disallow",
  ];
  const ask = (more: readonly string[], flags: readonly string[] = []): Promise<string | NoRelease> =>
    newestOf(name + [...limits, ...more].join(","), [...options, ...prereleases, ...flags], uv).catch((error) => {
      if (error instanceof NoRelease) return error;
      throw new SetupError(`cannot list the releases of ${name}: ${messageOf(error)}`);
    });
  return uv.announce(`Listing the releases of ${name}`, async () => {
    for (let found = await ask([], ["--refresh"]); ; found = await ask(versions.map((version) => `!=${version}`))) {
      if (found instanceof NoRelease) return { versions, passedOver: passedOverIn(found.message, name, versions) };
      versions.unshift(found);
    }
  });
}
