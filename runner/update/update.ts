import { existsSync } from "node:fs";
import { readRegularFile } from "../../checker/project/read.js";
import { compareText, groupBy, unique } from "../collections/collections.js";
import { messageOf } from "../errors/errors.js";
import type { StoredSnapshot } from "../judge/snapshots/store.js";
import { sameSnapshot } from "../judge/snapshots/text.js";
import type { Verdict } from "../judge/verdict.js";
import type { Report } from "../report/report.js";
import { originOf } from "../suite/appendices.js";
import { NotReplaced, removeFile, saveFile, WriteError } from "../system/write.js";
import { type Decoded, encode } from "../text/encoding.js";
import { LINE_BREAK } from "../text/lines.js";
import { displayPath } from "../text/paths.js";
import type { FileEdit } from "./edits.js";
import { brokenSetup, LOST_IN_SNAPSHOT, type Obstacle, snapshotLosesType } from "./holds.js";
import { type Draft, mendableIn, rejudge, settle, startDraft, type UpdateContext } from "./settle.js";

export interface Applied {
  verdicts: Verdict[];
  readonly updates: Report["updates"][number][];
  readonly notices: string[];
  readonly errors: string[];
}

/** Why a line or a whole test was not updated. */
export interface Refusal {
  readonly line?: number;
  readonly message: string;
}

/** Takes an update in place of the disk, as an editor does. */
export interface Recipient {
  edit(edit: FileEdit): void;
  refuse(refusal: Refusal): void;
  /** An edit accepts what looks like a regression. */
  warn(warning: string): void;
}

export interface WriteOptions {
  /** The verdicts are those that the update would leave, and no file is touched. */
  readonly dryRun?: boolean;
  /** Gets the edits. They are then neither written nor compared with the disk, since the text may be unsaved. */
  readonly recipient?: Recipient;
}

type Context = UpdateContext & WriteOptions & { readonly cwd: string };

/** Throws `NotReplaced` if the file is no longer what was read. */
function write({ file, before, after }: FileEdit, dryRun: boolean | undefined): void {
  const replaces = (old: Buffer): boolean => before !== undefined && old.equals(encode(before));
  if (existsSync(file) ? !replaces(readRegularFile(file)) : before) throw new NotReplaced(file);
  if (dryRun) return;
  if (after) saveFile(file, encode(after), { replaces });
  else removeFile(file);
}

/** Makes one edit and reports the outcome. Returns whether it was made. */
function save(edit: FileEdit, changes: number, applied: Applied, { cwd, dryRun, recipient }: Context): boolean {
  const shown = displayPath(edit.file, cwd);
  try {
    if (recipient && (edit.before || !existsSync(edit.file))) recipient.edit(edit);
    else write(edit, dryRun);
    applied.updates.push({ file: shown, changes });
    return true;
  } catch (error) {
    if (!(error instanceof NotReplaced))
      applied.errors.push(`cannot update ${shown}: ${error instanceof WriteError ? error.reason : messageOf(error)}`);
    else if (edit.before)
      applied.notices.push(`${shown} was saved during the run, so its update was skipped. Run again`);
    else applied.errors.push(`cannot update ${shown}: this file is not the test's snapshot. Move it, and run again`);
    return false;
  }
}

/** The verdicts of one test on one checker, for each Python version, platform and mode. They share a `.snap` file. */
type SnapshotGroup = readonly [Verdict, ...Verdict[]];

function staleSnapshotGroups(draft: Draft): SnapshotGroup[] {
  const withFile = mendableIn(draft).filter(({ external }) => external?.actual !== undefined);
  const groups = groupBy(withFile, ({ item }) => `${item.test.line}:${item.rules.checker.name}`);
  return [...groups.values()].flatMap(([first, ...others]): SnapshotGroup[] => {
    const isCurrent = ({ external }: Verdict): boolean => sameSnapshot(first?.external?.expected, external?.actual);
    return first && ![first, ...others].every(isCurrent) ? [[first, ...others]] : [];
  });
}

function snapshotObstacles(group: SnapshotGroup, { mode }: Context): Obstacle[] {
  const [{ item, external }] = group;
  const { expected, actual = "" } = external ?? {};
  const reasons: string[] = [];
  if (group.some((verdict) => verdict.external?.actual !== actual))
    reasons.push(
      `conflict: ${item.rules.checker.name}'s snapshot differs by version or mode. Skip the test in all but one, or use inline snapshots`,
    );
  if (mode !== "all" && snapshotLosesType(item.rules.checker, expected, actual)) reasons.push(LOST_IN_SNAPSHOT);
  return [
    ...group.flatMap((verdict) => brokenSetup(verdict) ?? []),
    ...reasons.map((message) => ({ line: item.test.line, message })),
  ];
}

/** Writes a verdict's `.snap` file, keeping its line endings. Returns whether it did. */
async function saveSnapshot({ item, external }: Verdict, applied: Applied, context: Context): Promise<boolean> {
  const { store, accept } = context;
  const body = external?.actual ?? "";
  const stored = external?.stored ?? store.create(item.suite, item.test, item.rules.checker);
  const offer = { file: stored.file, line: 1, testName: item.test.name, before: stored.body, after: body };
  if (accept && !(await accept(offer))) return false;
  const source: Decoded = stored.source ?? { text: "", encoding: "utf-8", bom: false };
  const text = (stored.header + body).replaceAll("\n", LINE_BREAK.exec(source.text)?.[0] ?? "\n");
  if (!save({ file: stored.file, before: stored.source, after: { ...source, text } }, 1, applied, context))
    return false;
  store.written.set(stored.file, { ...stored, body });
  return true;
}

/** Writes the `.snap` files of a draft. Returns whether any has changed. */
async function saveSnapshots(draft: Draft, applied: Applied, context: Context): Promise<boolean> {
  let changed = false;
  for (const group of staleSnapshotGroups(draft)) {
    const obstacles = snapshotObstacles(group, context);
    draft.obstacles = [...draft.obstacles, ...obstacles];
    if (obstacles.length === 0 && (await saveSnapshot(group[0], applied, context))) changed = true;
  }
  return changed;
}

/** Tells the user what was left as it was, and what was accepted but looks like a regression. */
function reportDraft(draft: Draft, applied: Applied, { cwd, recipient }: Context): void {
  const at = (line: number): string => {
    const origin = originOf(draft.suite, line);
    return `${displayPath(origin.file, cwd)}:${origin.line}`;
  };
  const frozen = [...draft.frozen].map(([name, reason]) => `${name} was not updated: ${reason}`);
  const warnings = unique(
    draft.regressions.map(
      ({ line, message }) => `${at(line)} was updated, but check that this is intended: ${message}`,
    ),
  );
  applied.notices.push(
    ...unique(draft.obstacles.map(({ line, message }) => `${at(line)} was not updated: ${message}`)),
    ...warnings,
    ...frozen,
  );
  for (const refusal of [...draft.obstacles, ...frozen.map((message) => ({ message }))]) recipient?.refuse(refusal);
  for (const warning of warnings) recipient?.warn(warning);
}

async function removeSnapshots(obsolete: readonly StoredSnapshot[], applied: Applied, context: Context): Promise<void> {
  const { cwd, accept } = context;
  for (const { file, source, testName, body } of obsolete) {
    if (accept && !(await accept({ file, line: 1, testName, before: body, after: "" }))) continue;
    if (save({ file, before: source }, 1, applied, context))
      applied.notices.push(`Removed ${displayPath(file, cwd)}: its test is gone`);
  }
}

/** Updates each suite's assertions and snapshots, writes the files, and returns the verdicts for the new texts. */
export async function applyUpdates(
  verdicts: readonly Verdict[],
  obsolete: readonly StoredSnapshot[],
  context: Context,
): Promise<Applied> {
  const drafts = [...groupBy(verdicts, ({ item }) => item.suite)].map(([suite, own]) => startDraft(own, suite));
  drafts.sort((a, b) => compareText(a.suite.path, b.suite.path));
  const applied: Applied = { verdicts: [...verdicts], updates: [], notices: [], errors: [] };
  await settle(drafts, context);
  if (context.engine.stopped) return applied;

  const withNewSnapshots: Draft[] = [];
  for (const draft of drafts) {
    const edit = { file: draft.suite.path, before: draft.original[0]?.item.suite.source, after: draft.suite.source };
    if (edit.after.text !== edit.before?.text && !save(edit, draft.changes, applied, context)) {
      draft.verdicts = draft.original;
      continue;
    }
    if (await saveSnapshots(draft, applied, context)) withNewSnapshots.push(draft);
    reportDraft(draft, applied, context);
  }
  await rejudge(withNewSnapshots, context);
  await removeSnapshots(obsolete, applied, context);
  applied.verdicts = drafts.flatMap((draft) => draft.verdicts);
  return applied;
}
