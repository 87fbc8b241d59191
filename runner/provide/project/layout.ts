import { compareVersions } from "../../../checker/settings/versions.js";
import { unique } from "../../collections/collections.js";
import { oldestPython } from "../../config/pyproject.js";
import { type Code, codeOf } from "./code.js";
import { distributionsIn } from "./distributions.js";
import { type Metadata, readMetadata } from "./metadata.js";
import type { Origin } from "./origin.js";
import { membersOf, readOrigins, workspaceRootOf } from "./origins.js";

/** What can be seen of a Python project without running any of it. */
export interface Layout {
  readonly folder: string;
  /** The root of its workspace, where tools may be configured and run for all members. Otherwise `folder`. */
  readonly top: string;
  readonly distributions: readonly Metadata[];
  /** The packages that do not simply come from the user's indexes, by their normal names. */
  readonly origins: ReadonlyMap<string, Origin>;
  /** Its packages, one for each distribution. */
  readonly codes: readonly Code[];
  /** The import roots. */
  readonly roots: readonly string[];
  readonly oldestPython?: string;
  /** Things that the user should check or decide. */
  readonly advice: readonly string[];
}

export function layoutOf(folder: string): Layout {
  const project = readOrigins(folder);
  const distributions = distributionsIn(folder, project);
  const all = distributions.map(codeOf);
  // The root of a workspace often has only scripts, and no package of its own.
  const isWorkspace = membersOf(folder).length > 0;
  const own = all.filter((code, index) => code?.isNamed || index > 0 || !isWorkspace).flatMap((code) => code ?? []);
  const codes = own.length > 0 ? own : all.flatMap((code) => code ?? []);
  const guessed = codes.slice(0, 1).filter(({ isNamed }) => !isNamed);
  const top = workspaceRootOf(folder);
  const versions = [...distributions, readMetadata(top)].flatMap(
    ({ requiresPython }) => oldestPython(requiresPython) ?? [],
  );
  return {
    folder,
    top,
    distributions,
    origins: project.origins,
    codes,
    roots: unique(codes.map(({ root }) => root)),
    oldestPython: versions.sort(compareVersions).at(-1),
    advice: guessed.map(
      ({ module }) =>
        `No package matches the project's name or build settings, so mdtest assumed that \`${module}\` is your package. If that is wrong, set \`paths\` in mdtest.toml to the folder that contains it`,
    ),
  };
}
