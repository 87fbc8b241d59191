import { existsSync, readFileSync } from "node:fs";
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
import { brokenSetup, LOST_IN_SNAPSHOT, snapshotLosesType } from "./holds.js";
import { type Draft, mendableIn, rejudge, settle, startDraft, type UpdateContext } from "./settle.js";

export interface Applied {
  verdicts: Verdict[];
  readonly updates: Report["updates"][number][];
  readonly notices: string[];
  readonly errors: string[];
}

/** With `dryRun`, the verdicts are those that the update would leave, and no file is touched. */
type Context = UpdateContext & { readonly cwd: string; readonly dryRun?: boolean };

/** Writes a file, unless someone else has since it was read. Returns whether it did. */
function save(
  file: string,
  before: Decoded | undefined,
  after: Decoded | undefined,
  changes: number,
  applied: Applied,
  { cwd, dryRun }: Context,
): boolean {
  const shown = displayPath(file, cwd);
  const replaces = (old: Buffer): boolean => before !== undefined && old.equals(encode(before));
  try {
    if (existsSync(file) ? !replaces(readFileSync(file)) : before) throw new NotReplaced(file);
    if (!dryRun && after) saveFile(file, encode(after), { replaces });
    else if (!dryRun) removeFile(file);
    applied.updates.push({ file: shown, changes });
    return true;
  } catch (error) {
    if (!(error instanceof NotReplaced))
      applied.errors.push(`cannot update ${shown}: ${error instanceof WriteError ? error.reason : messageOf(error)}`);
    else if (before) applied.notices.push(`${shown} was saved during the run, so its update was skipped. Run again`);
    else applied.errors.push(`cannot update ${shown}: this file is not the test's snapshot. Move it, and run again`);
    return false;
  }
}

/** Writes the `.snap` files of a draft. Returns whether any has changed. */
async function saveSnapshots(draft: Draft, applied: Applied, context: Context): Promise<boolean> {
  const { store, accept, mode } = context;
  let changed = false;
  const keeping = mendableIn(draft).filter(({ external }) => external?.actual !== undefined);
  for (const [first, ...others] of groupBy(
    keeping,
    ({ item }) => `${item.test.line}:${item.rules.checker.name}`,
  ).values()) {
    const { stored: found, expected, actual: body = "" } = first?.external ?? {};
    if (!first || [first, ...others].every(({ external }) => sameSnapshot(expected, external?.actual))) continue;
    const { suite, test, rules } = first.item;
    const reasons = [
      ...(others.some(({ external }) => external?.actual !== body)
        ? [`conflict: ${rules.checker.name}'s snapshot differs by version`]
        : []),
      ...(mode !== "all" && snapshotLosesType(expected, body) ? [LOST_IN_SNAPSHOT] : []),
    ];
    const held = [
      ...[first, ...others].flatMap((verdict) => brokenSetup(verdict) ?? []),
      ...reasons.map((message) => ({ line: test.line, message })),
    ];
    draft.obstacles = [...draft.obstacles, ...held];
    if (held.length > 0) continue;
    const stored = found ?? store.create(suite, test, rules.checker);
    if (
      accept &&
      !(await accept({ file: stored.file, line: 1, testName: test.name, before: stored.body, after: body }))
    )
      continue;
    const { source = { text: "", encoding: "utf-8", bom: false } } = stored;
    const text = (stored.header + body).replaceAll("\n", LINE_BREAK.exec(source.text)?.[0] ?? "\n");
    if (!save(stored.file, stored.source, { ...source, text }, 1, applied, context)) continue;
    store.written.set(stored.file, { ...stored, body });
    changed = true;
  }
  return changed;
}

/** Mends each suite's expectations, writes the files, and returns the verdicts that then hold. */
export async function applyUpdates(
  verdicts: readonly Verdict[],
  obsolete: readonly StoredSnapshot[],
  context: Context,
): Promise<Applied> {
  const { cwd, engine, accept } = context;
  const drafts = [...groupBy(verdicts, ({ item }) => item.suite)].map(([suite, own]) => startDraft(own, suite));
  drafts.sort((a, b) => compareText(a.suite.path, b.suite.path));
  const applied: Applied = { verdicts: [...verdicts], updates: [], notices: [], errors: [] };
  await settle(drafts, context);
  if (engine.stopped) return applied;

  const withNewSnapshots: Draft[] = [];
  for (const draft of drafts) {
    const { path, source } = draft.suite;
    const before = draft.original[0]?.item.suite.source;
    if (source.text !== before?.text && !save(path, before, source, draft.changes, applied, context)) {
      draft.verdicts = draft.original;
      continue;
    }
    if (await saveSnapshots(draft, applied, context)) withNewSnapshots.push(draft);
    const at = (line: number): string => {
      const origin = originOf(draft.suite, line);
      return `${displayPath(origin.file, cwd)}:${origin.line}`;
    };
    applied.notices.push(
      ...unique(draft.obstacles.map(({ line, message }) => `${at(line)} was not updated: ${message}`)),
      ...unique(draft.regressions.map(({ line, message }) => `${at(line)} was updated, but look at it: ${message}`)),
      ...[...draft.frozen].map(([name, reason]) => `${name} was not updated: ${reason}`),
    );
  }
  await rejudge(withNewSnapshots, context);
  for (const { file, source, testName, body } of obsolete) {
    if (accept && !(await accept({ file, line: 1, testName, before: body, after: "" }))) continue;
    if (save(file, source, undefined, 1, applied, context))
      applied.notices.push(`Removed ${displayPath(file, cwd)}: its test is gone`);
  }
  applied.verdicts = drafts.flatMap((draft) => draft.verdicts);
  return applied;
}
