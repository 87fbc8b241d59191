import { readdirSync } from "node:fs";
import path from "node:path";
import { entriesOf } from "../../checker/project/disk.js";
import { readRegularFile } from "../../checker/project/read.js";
import type { DependencySet } from "../plan/dependencies.js";
import { digest } from "../text/digest.js";
import { installInto, readReceipt } from "./cache.js";
import { assertInstalled, namesIn, requirementLines } from "./installed.js";
import { assertFromIndexes, NO_SCOPE, scopeKey } from "./project/scope.js";
import type { Runtime } from "./python-choice.js";
import { buildOptions, type Locked, requirementsOf, targetOptions } from "./resolve.js";
import { additionalIndexUrls } from "./sources/invocations.js";
import type { Uv } from "./uv.js";

/**
 * An index that the user has added since may have its own package for a locked name, so the set is installed again,
 * which compares the hashes. Without additional indexes, any copy will do, as in a cache that was filled for offline use.
 */
export function cachedFolder(key: string, { cache, folder }: Uv): string {
  const area = path.join(cache, "packages");
  const indexes = additionalIndexUrls(folder);
  if (indexes.length > 0) return path.join(area, `${key}-${digest(indexes)}`);
  const copy = entriesOf(area).find(
    (name) => name.startsWith(key) && !name.includes(".") && readReceipt(path.join(area, name)),
  );
  return path.join(area, copy ?? key);
}

/**
 * Installs a locked set into the cache and returns its folder. The packages are built for the tests' Python version and
 * platform, or for `runtime` if that interpreter has to import them.
 */
export async function installPackages(set: DependencySet, locked: Locked, uv: Uv, runtime?: Runtime): Promise<string> {
  const target = runtime
    ? `Python ${runtime.version} (${runtime.abi})`
    : `Python ${set.pythonVersion} on ${set.pythonPlatform}`;
  const { scope = NO_SCOPE } = uv;
  const key = [locked.identity, target, set.allowBuilds, ...scopeKey(scope, locked.identity)];
  const folder = cachedFolder(digest(key), uv);
  if (readReceipt(folder)) return folder;
  const description = `${requirementsOf(set).join(", ")} for ${target}`;
  await uv.announce(`Installing ${description}`, () =>
    installInto(folder, async (staging) => {
      const python = (runtime ?? (await uv.python())).executable;
      const options = [...(runtime ? [] : targetOptions(set)), ...buildOptions(set), "--require-hashes", "--no-deps"];
      // The lock may be older than the setting that supplies a package.
      const input = requirementLines(await locked.requirements())
        .filter((line) => !scope.supplied.includes(namesIn(line)[0] ?? ""))
        .join("\n");
      assertFromIndexes(scope, namesIn(input), namesIn(requirementsOf(set).join("\n")));
      await uv.run(["pip", "install", "--quiet", "--python", python, "--target", staging, ...options, "-r", "-"], {
        input,
      });
      assertInstalled(staging, input);
      return { description };
    }),
  );
  return folder;
}

/** Whether a folder of packages holds compiled code, which only a Python with the same ABI can import. */
export function hasCompiledPackages(folder: string): boolean {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".dist-info"))
    .some((name) => !/^Tag: .*-none-any/m.test(readRegularFile(path.join(folder, name, "WHEEL"), "utf8")));
}
