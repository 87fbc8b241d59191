import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import type { Distribution, Tool } from "../../checker/checker.js";
import { compareVersions } from "../../checker/settings/versions.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { commandFor, printedVersion } from "../system/programs.js";
import { installInto, readReceipt } from "./cache.js";
import { assertInstalled, mismatch, normalName } from "./installed.js";
import { describeOrigin } from "./project/origin.js";
import { NO_SCOPE, scopeKey } from "./project/scope.js";
import type { Runtime } from "./python-choice.js";
import type { Uv } from "./uv.js";

export interface ProvidedTool extends Omit<Tool, "signal"> {
  /** The interpreter that runs the checker, if it is a Python program that mdtest installed. */
  readonly runtime?: Runtime;
}

/** One release of a checker cannot be installed. Others may be. */
export class NotInstallable extends SetupError {}

/** One release of a checker, and its folder in the cache. */
interface Installation {
  readonly distribution: Distribution;
  readonly version: string;
  readonly folder: string;
  readonly command: readonly string[];
  readonly runtime?: Runtime;
}

function requirementOf({ distribution, version }: Installation): string {
  return `${distribution.name}==${version}`;
}

function isIntact(installation: Installation): boolean {
  const { folder, command } = installation;
  return command.every((part) => existsSync(part)) && mismatch(folder, requirementOf(installation)) === undefined;
}

async function install(installation: Installation, uv: Uv): Promise<void> {
  const { distribution, version, folder, runtime } = installation;
  const description = `${distribution.name} ${version}${runtime ? ` for Python ${runtime.version}` : ""}`;
  const requirement = requirementOf(installation);
  await uv.announce(`Installing ${description}`, () =>
    installInto(folder, async (staging) => {
      const options = ["--python", (runtime ?? (await uv.python())).executable, "--only-binary", ":all:"];
      // Resolving comes first, so that the indexes are asked for every package before one is installed.
      const input = distribution.withDependencies
        ? await uv.run(["pip", "compile", "-", ...options, "--no-header", "--no-annotate"], { input: requirement })
        : requirement;
      const bytecode = distribution.withDependencies ? ["--compile-bytecode"] : [];
      await uv.run(
        ["pip", "install", "--quiet", "--target", staging, ...options, ...bytecode, "--no-deps", "-r", "-"],
        {
          input,
        },
      );
      assertInstalled(staging, input);
      return { description };
    }),
  );
}

/**
 * A checker with dependencies is a Python program with compiled modules, so it is installed once for each ABI.
 * The cache never records which interpreter to use, because that would tie later runs to the first one.
 */
async function cachedTool(
  distribution: Distribution,
  version: string,
  uv: Uv,
  python?: Runtime,
): Promise<ProvidedTool> {
  const runtime = distribution.withDependencies ? (python ?? (await uv.python())) : undefined;
  const platform = runtime?.abi ?? `${process.platform}-${process.arch}`;
  const name = [distribution.name, version, platform, ...scopeKey(uv.scope ?? NO_SCOPE, distribution.name)].join("-");
  const folder = path.join(uv.cache, "tools", name);
  const command = distribution.command(folder, runtime?.executable ?? "");
  const installation = { distribution, version, folder, command, runtime };
  if (readReceipt(folder) && !isIntact(installation)) rmSync(folder, { recursive: true, force: true });
  if (!readReceipt(folder)) await install(installation, uv);
  const installed = { folder, python: runtime?.executable ?? "", pythonVersion: runtime?.version ?? "" };
  return { command, version, installed, runtime, cache: path.join(uv.cache, "state", name) };
}

async function userTool({ checker }: CheckerChoice, program: string, cache: string): Promise<ProvidedTool> {
  const { name, distribution, command: configured = [] } = checker;
  const command = commandFor(program);
  if (!command) {
    const where = /[\\/]/.test(program) ? "" : " on PATH";
    throw new SetupError(
      `cannot run ${name}: there is no executable \`${program}\`${where}. Install it, or correct the path`,
    );
  }
  // A custom checker may not know --version.
  const version = distribution ? await printedVersion(command) : "";
  return { command: [...command, ...configured.slice(1)], version, cache: path.join(cache, "state", name) };
}

/** The warning for a release that is older than the oldest supported one. */
export function oldReleaseWarning({ checker, executable }: CheckerChoice, version: string): string | undefined {
  const { name, distribution } = checker;
  const oldest = distribution?.oldest;
  if (oldest === undefined || compareVersions(version, oldest) >= 0) return undefined;
  return (
    `Warning: ${name} ${version}${executable === undefined ? "" : ` (${executable})`} is too old, so its results may be wrong. ` +
    `The oldest release that mdtest supports is ${oldest}. Upgrade ${name}, or choose \`${name}@${oldest}\` or later`
  );
}

/** Finds or installs a checker. A checker that is written in Python runs on `python`, if that is given. */
export async function provideTool(choice: CheckerChoice, uv: Uv, python?: Runtime): Promise<ProvidedTool> {
  const { name, distribution, command } = choice.checker;
  const program = choice.executable ?? command?.[0];
  if (program !== undefined) return userTool(choice, program, uv.cache);
  if (!distribution) return { command: [], version: "", cache: path.join(uv.cache, "state", name) };
  const version = choice.version ?? distribution.pinned;
  const origin = uv.scope?.origins.get(normalName(distribution.name));
  if (origin && origin.kind !== "index")
    throw new SetupError(
      `${describeOrigin(origin)}, so the release from an index is not used. Install yours, and name its executable with \`-c ${name}=PATH\`, or as "${name}=PATH" in \`checkers\` in mdtest.toml`,
    );
  try {
    return await cachedTool(distribution, version, uv, python);
  } catch (error) {
    if (error instanceof SetupError) throw error;
    const advice =
      oldReleaseWarning(choice, version) ??
      `Check that your package index has this release, or use an installed one with \`-c ${name}=PATH\``;
    throw new NotInstallable(`cannot install ${name} ${version}: ${messageOf(error)}\n${advice}`);
  }
}
