import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import type { Distribution, Tool } from "../../checker/checker.js";
import { compareVersions } from "../../checker/settings/versions.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { commandFor, printedVersion } from "../system/programs.js";
import { installInto, readReceipt } from "./cache.js";
import { mismatch, refuseMismatch } from "./installed.js";
import type { Interpreter } from "./python.js";
import type { Uv } from "./uv.js";

export type ProvidedTool = Omit<Tool, "signal">;

async function install(distribution: Distribution, version: string, uv: Uv, own?: Interpreter): Promise<ProvidedTool> {
  const { name, withDependencies } = distribution;
  const label = `${name}-${version}-${own?.tag ?? `${process.platform}-${process.arch}`}`;
  const folder = path.join(uv.cache, "tools", label);
  let receipt = readReceipt(folder);
  const requirement = `${name}==${version}`;
  // The Python that it was installed for may be gone, and the folder may hold another release than its name says.
  const runs = distribution.command(folder, receipt?.python ?? "").every((part) => existsSync(part));
  if (receipt && (!runs || mismatch(folder, requirement) !== undefined)) {
    rmSync(folder, { recursive: true, force: true });
    receipt = undefined;
  }
  receipt ??= await uv.announce(`Installing ${name} ${version}`, () =>
    installInto(folder, async (staging) => {
      const { executable: python, version: pythonVersion } = own ?? (await uv.python());
      const options = ["--only-binary", ":all:", withDependencies ? "--compile-bytecode" : "--no-deps"];
      await uv.run(["pip", "install", "--python", python, "--target", staging, ...options, "-r", "-"], {
        input: requirement,
      });
      refuseMismatch(staging, requirement);
      return { description: `${name} ${version}`, python, pythonVersion };
    }),
  );
  const python = own?.executable ?? receipt.python ?? "";
  const installed = { folder, python, pythonVersion: receipt.pythonVersion ?? "" };
  const cache = path.join(uv.cache, "state", label);
  return { command: distribution.command(folder, python), version, installed, cache };
}

async function ownExecutable(
  name: string,
  program: string,
  cache: string,
  asksVersion: boolean,
): Promise<ProvidedTool> {
  const command = commandFor(program);
  if (!command) throw new SetupError(`cannot run ${name}: there is no executable \`${program}\``);
  return { command, version: asksVersion ? await printedVersion(command) : "", cache: path.join(cache, "state", name) };
}

/** Why mdtest does not vouch for this release, if it does not. */
export function tooOld({ checker }: CheckerChoice, version: string): string | undefined {
  const oldest = checker.distribution?.oldest;
  if (oldest === undefined || compareVersions(version, oldest) >= 0) return undefined;
  return `${checker.name} ${version} is too old: the oldest release that mdtest supports is ${oldest}`;
}

/** Finds or installs a checker. `python` is the interpreter that it must run on, if that matters. */
export async function provideTool(choice: CheckerChoice, uv: Uv, python?: Interpreter): Promise<ProvidedTool> {
  const { name, distribution, command } = choice.checker;
  const program = choice.executable ?? command?.[0];
  if (program !== undefined) {
    const tool = await ownExecutable(name, program, uv.cache, distribution !== undefined);
    return { ...tool, command: [...tool.command, ...(command?.slice(1) ?? [])] };
  }
  if (!distribution) return { command: [], version: "", cache: path.join(uv.cache, "state", name) };
  const version = choice.version ?? distribution.pinned;
  const refusal = tooOld(choice, version);
  if (refusal !== undefined) throw new SetupError(refusal);
  try {
    return await install(distribution, version, uv, python);
  } catch (error) {
    throw error instanceof SetupError
      ? error
      : new SetupError(`cannot install ${name} ${version}: ${messageOf(error)}`);
  }
}
