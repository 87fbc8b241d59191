import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker } from "../../../checker/checker.js";
import { entriesOf } from "../../../checker/project/disk.js";
import { NotAFile } from "../../../checker/project/read.js";
import { groupBy, remember, unique } from "../../collections/collections.js";
import { asSpelledOnDisk } from "../../plan/letter-case.js";
import { inSnapshotName, SNAPSHOT_FOLDER } from "../../suite/places.js";
import type { Suite, Test } from "../../suite/suite.js";
import { digest } from "../../text/digest.js";
import { type Decoded, readText } from "../../text/encoding.js";
import { splitLines } from "../../text/lines.js";
import { ancestors, isWithin, toPosix } from "../../text/paths.js";

export const BODY_START = "# Python source files";

/** A `.snap` file in insta's format. */
export interface StoredSnapshot {
  readonly file: string;
  /** Missing for a file that is still to be written. */
  readonly source?: Decoded;
  readonly testName: string;
  /** Missing for the reference checker, whose snapshots do not name it. */
  readonly checker?: string;
  /** The suite that it belongs to, if that still exists. */
  readonly suite?: string;
  readonly header: string;
  readonly body: string;
}

/** A snapshot file before its suite is known. */
interface Recorded extends Omit<StoredSnapshot, "suite"> {
  /** The path of its suite. mdtest starts it at the parent of the `snapshots` folder, and ty at its repository's root. */
  readonly recorded: string;
}

const OWN_SOURCE = "source: mdtest";

function isByMdtest({ header }: Recorded): boolean {
  return header.includes(`\n${OWN_SOURCE}\n`);
}

/** Letter case counts on every system, so that the snapshot of a renamed suite is obsolete on all of them. */
function suiteAt(base: string, parts: readonly string[]): string | undefined {
  const place = path.join(base, ...parts);
  return existsSync(place) && asSpelledOnDisk(base, place) === place ? place : undefined;
}

/**
 * Finds the suites of paths that start at the root of ty's repository, which may have been copied to `base` in part. Each
 * is the longest end of the path that exists here, unless another path shows that `base` is a folder higher up.
 */
function suitesFromRoot(base: string, paths: readonly string[]): Map<string, string> {
  const found = paths.flatMap((recorded) => {
    const parts = recorded.split(/[\\/]/);
    const cut = parts.findIndex((_, from) => suiteAt(base, parts.slice(from)));
    const prefix = ["", ...parts.slice(0, cut), ""].join("/");
    return cut < 0 ? [] : [{ recorded, prefix, suite: path.join(base, ...parts.slice(cut)) }];
  });
  const prefixes = unique(found.map(({ prefix }) => prefix));
  const own = found.filter(({ prefix }) => !prefixes.some((other) => other !== prefix && prefix.startsWith(other)));
  return new Map(own.map(({ recorded, suite }) => [recorded, suite]));
}

/** Gives each snapshot file of one folder its suite. A test has only one file, and one by mdtest names its suite exactly. */
function withSuites(base: string, files: readonly Recorded[]): StoredSnapshot[] {
  const [byMdtest, byTy] = [files.filter(isByMdtest), files.filter((file) => !isByMdtest(file))];
  const exact = new Map<string, string | undefined>();
  const own = byMdtest.map(({ recorded, ...stored }) => ({
    ...stored,
    suite: remember(exact, recorded, () => suiteAt(base, recorded.split("/"))),
  }));
  const keyOf = ({ suite, testName, checker }: StoredSnapshot): string => JSON.stringify([suite, testName, checker]);
  const taken = new Set(own.map(keyOf));
  const suites = suitesFromRoot(base, unique(byTy.map(({ recorded }) => recorded)));
  const others = byTy.map(({ recorded, ...stored }) => {
    const found = { ...stored, suite: suites.get(recorded) };
    return taken.has(keyOf(found)) ? stored : found;
  });
  return [...own, ...others];
}

function readSnapshot(file: string): Recorded | undefined {
  let source: Decoded;
  try {
    source = readText(file);
  } catch (error) {
    if (error instanceof NotAFile) throw error;
    return undefined;
  }
  const text = splitLines(source.text).join("\n");
  const start = text.indexOf(`\n${BODY_START}`) + 1;
  const header = start > 0 ? text.slice(0, start) : text;
  const field = (name: string): string | undefined => new RegExp(`^mdtest ${name}: (.*)$`, "m").exec(header)?.[1];
  const [testName, recorded] = [field("name"), field("path")];
  if (testName === undefined || recorded === undefined) return undefined;
  const body = start > 0 ? text.slice(start) : "";
  return { file, source, testName, checker: field("checker"), recorded, header, body };
}

/** Follows ty's naming. The hash differs from ty's, which does no harm because a file is found by its header. */
function fileName(suite: string, test: Test, checker: string | undefined): string {
  const short = (title: string): string =>
    Buffer.byteLength(title) > 20 ? `${[...title].slice(0, 20).join("")}…` : title;
  let safe = inSnapshotName([path.basename(suite), ...test.titles].map(short).join(" - "));
  while (Buffer.byteLength(safe) > 180) safe = [...safe].slice(0, -1).join("");
  return `${safe}_(${digest([suite, test.name])})${checker === undefined ? "" : `.${checker}`}.snap`;
}

/** Finds the `.snap` files of tests, in a `snapshots` folder beside the suite or above it. */
export class SnapshotStore {
  readonly #folders = new Map<string, Map<string, StoredSnapshot[]>>();
  /** What an update has written since the folders were read. */
  readonly written = new Map<string, StoredSnapshot>();

  #byName(folder: string): Map<string, StoredSnapshot[]> {
    return remember(this.#folders, folder, () => {
      const names = entriesOf(folder).filter((name) => name.endsWith(".snap"));
      const files = names.flatMap((name) => readSnapshot(path.join(folder, name)) ?? []);
      return groupBy(withSuites(path.dirname(folder), files), ({ testName }) => testName);
    });
  }

  inFolder(folder: string): StoredSnapshot[] {
    return [...this.#byName(folder).values()].flat();
  }

  #foldersFor(suite: Suite): string[] {
    return ancestors(path.dirname(suite.path)).map((folder) => path.join(folder, SNAPSHOT_FOLDER));
  }

  find(suite: Suite, test: Test, checker: Checker): StoredSnapshot | undefined {
    const isOwn = (stored: StoredSnapshot): boolean =>
      stored.suite === suite.path &&
      stored.testName === test.name &&
      stored.checker === (checker.reference ? undefined : checker.name);
    const stored = this.#foldersFor(suite).flatMap((folder) => this.#byName(folder).get(test.name) ?? []);
    return [...this.written.values()].find(isOwn) ?? stored.find(isOwn);
  }

  /** A new, empty snapshot: in the nearest folder that already has snapshots, or else beside the suite. */
  create(suite: Suite, test: Test, { name, reference }: Checker): StoredSnapshot {
    const { file: configFile, folder: configFolder } = suite.config;
    const candidates = this.#foldersFor(suite).filter(
      (place) => configFile === undefined || isWithin(configFolder, place),
    );
    const folder =
      candidates.find((place) => this.#byName(place).size > 0) ?? path.join(suite.path, "..", SNAPSHOT_FOLDER);
    const recorded = toPosix(path.relative(path.dirname(folder), suite.path));
    const checker = reference ? undefined : name;
    const fields = [
      `name: ${test.name}`,
      `path: ${recorded}`,
      ...(checker === undefined ? [] : [`checker: ${checker}`]),
    ];
    const header = `---\n${OWN_SOURCE}\nexpression: snapshot\n---\n\n---\n${fields.map((field) => `mdtest ${field}\n`).join("")}---\n\n`;
    const file = path.join(folder, fileName(recorded, test, checker));
    return { file, testName: test.name, checker, suite: suite.path, header, body: "" };
  }
}
