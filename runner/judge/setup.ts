import type { ProjectFile } from "../../checker/checker.js";
import { moduleName } from "../../checker/project/modules.js";
import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import type { Case } from "../plan/case.js";
import type { Failure } from "./result.js";

/** The hint for a module that is not found. Reports suggest no update with it, since an update would refuse. */
export const IMPORT_HINT =
  "Tests see only the code in `paths`, and the packages in `project.dependencies` or the `python` environment. Add the module to one of those in mdtest.toml";

/** Whether a failure shows that the test is set up wrongly, so that it cannot be the one that an `xfail` expects. */
export function isSetupFailure({ stages }: Case, { kind, hint, message }: Failure): boolean {
  if (hint !== IMPORT_HINT) return kind === "malformed";
  const top = /["`'](\w+)[\w.]*["`']/.exec(message)?.[1];
  const isOwnFile = ({ path }: ProjectFile): boolean =>
    path
      .split("/")
      .map(moduleName)
      .includes(top ?? "");
  return top !== undefined && !STANDARD_MODULES.has(top) && !stages.flat().some(isOwnFile);
}
