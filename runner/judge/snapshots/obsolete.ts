import path from "node:path";
import { unique } from "../../collections/collections.js";
import { snapshotFoldersIn } from "../../plan/find.js";
import { SNAPSHOT_FOLDER } from "../../suite/places.js";
import type { Suite } from "../../suite/suite.js";
import { ancestors, isWithin } from "../../text/paths.js";
import type { SnapshotStore, StoredSnapshot } from "./store.js";

/** For each suite that was read and is well-formed, the names of its tests that keep a snapshot file. */
export type SnapshotOwners = Map<string, ReadonlySet<string>>;

export function ownersIn(suite: Suite): Set<string> {
  const keeping = suite.tests.filter((test) => test.directives.some(({ kind }) => kind === "snapshot-diagnostics"));
  return new Set(keeping.map((test) => test.name));
}

/** The snapshot files under these folders whose suite or test is gone. */
export function obsoleteSnapshots(
  roots: readonly string[],
  owners: SnapshotOwners,
  store: SnapshotStore,
): StoredSnapshot[] {
  const near = unique([...owners.keys()].map((suite) => path.dirname(suite))).flatMap(ancestors);
  const folders = unique([
    ...[...roots, ...near].map((folder) => path.join(folder, SNAPSHOT_FOLDER)),
    ...snapshotFoldersIn(roots),
  ]);
  return folders
    .filter((folder) => roots.some((root) => isWithin(root, folder)))
    .flatMap((folder) => store.inFolder(folder))
    .filter(({ suite, testName }) => suite === undefined || owners.get(suite)?.has(testName) === false);
}
