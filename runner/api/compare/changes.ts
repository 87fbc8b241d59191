// Compares two versions of an API on one checker.

import { compareText, unique } from "../../collections/collections.js";
import type { Check } from "../../execute/engine.js";
import type { Job } from "../../plan/job.js";
import { askChecker } from "../ask.js";
import { type Entry, namesIn, ownName, withNames } from "../model.js";
import { printEntry } from "../print.js";
import type { ApiReader } from "../source/reader.js";
import { isUndecided, undecided } from "./findings.js";
import { mayBeInherited, newNames, type Pair, Pairing } from "./pairs.js";
import { Questions } from "./questions.js";
import { findingFor, signaturesOf } from "./rules.js";

/** One version of a library, with a job under whose conditions the checker finds it. */
export interface Version {
  readonly reader: ApiReader;
  readonly job: Job;
}

export interface Change {
  readonly name: string;
  readonly kind: "added" | "removed" | "changed";
  /** Why it breaks users' code, if it does. */
  readonly reason?: string;
  readonly before?: string;
  readonly after?: string;
  /** The new entry, or else the old one. */
  readonly file: string;
  readonly line: number;
}

/** Equal for entries that users cannot tell apart. */
function keyOf(entry: Entry, name: string): string {
  const shape = entry.shape.kind === "function" ? { ...entry.shape, signatures: signaturesOf(entry) } : entry.shape;
  // The name of a parameter that cannot be passed by name makes no difference.
  const unnamed =
    shape.kind !== "function"
      ? shape
      : {
          ...shape,
          signatures: shape.signatures.map((one) => ({
            ...one,
            parameters: one.parameters.map((own) =>
              /^(?:either|keyword)$/.test(own.kind) ? own : { ...own, name: "_" },
            ),
          })),
        };
  return printEntry({
    ...entry,
    shape: unnamed,
    name,
    owner: entry.owner && name.slice(0, -ownName(entry).length - 1),
  });
}

/** A private base may have changed, which the text of the class does not show. */
function mayDiffer({ name, old, now, isSplit }: Pair): boolean {
  return !old || !now || isSplit || old.shape.kind === "class" || keyOf(old, name) !== keyOf(now, name);
}

/** One name for each class of another library that has several. */
function shortestNames(synonyms: ReadonlyMap<string, string>): Map<string, string> {
  const names = new Map<string, string>();
  for (const pair of synonyms) {
    const known = pair.map((name) => names.get(name) ?? name);
    const [best = ""] = known.toSorted((a, b) => a.length - b.length || compareText(a, b));
    for (const [name, other] of names) if (known.includes(other)) names.set(name, best);
    for (const name of pair) names.set(name, best);
  }
  return names;
}

/** Throws `NoAnswer`. */
export async function changesBetween(before: Version, after: Version, check: Check): Promise<Change[]> {
  const inherited = mayBeInherited(before.reader.entries, after.reader.entries);
  const spellings = unique([...before.reader.entries.values()].flatMap(({ shape }) => namesIn(shape))).filter(
    (name) => /^\w+(?:\.\w+)+$/.test(name) && !before.reader.pathOf(name),
  );
  const [old, now] = await Promise.all([
    askChecker(before.reader, before.job, check, { inherited: inherited.old }),
    askChecker(after.reader, after.job, check, { inherited: inherited.now, spellings }),
  ]);
  const shortest = shortestNames(now.synonyms);
  const [oldApi, newApi] = [withNames(old.api, shortest), withNames(now.api, shortest)];
  const pairing = new Pairing(oldApi, newApi, newNames(oldApi, newApi));
  const questions = new Questions(after.reader, new Set([...old.unknown, ...now.unknown]));
  const apis = { old: pairing.oldByNewNames, now: newApi };
  const judged = pairing
    .all()
    .filter(mayDiffer)
    .map((pair) => ({ pair, finding: findingFor(pair, questions, apis) }));
  await questions.ask(after.job, check);
  return judged.flatMap(({ pair, finding }): Change[] => {
    const [found, { name, old: a, now: b }] = [finding(), pair];
    const gone = isUndecided(found) && a && namesIn(a.shape).find((one) => oldApi.has(one) && !newApi.has(one));
    const reason = gone ? undecided(`code depends on \`${gone}\`, which was removed`) : found;
    if (reason === undefined && a && b && keyOf(a, name) === keyOf(b, name)) return [];
    const kind = !a || (!reason && a.isInherited) ? "added" : !b ? "removed" : "changed";
    const shown = (entry: Entry | undefined): string | undefined =>
      entry && printEntry(entry.owner === undefined ? { ...entry, name } : entry);
    const { file, line } = (b ?? a) as Entry;
    return [{ name, kind, reason, before: kind === "added" ? undefined : shown(a), after: shown(b), file, line }];
  });
}
