// Compares two versions of an API on one checker.

import type { Check } from "../../execute/engine.js";
import type { Job } from "../../plan/job.js";
import { askChecker } from "../ask.js";
import { type Api, type Entry, namesIn, ownName, withNames } from "../model.js";
import { printEntry } from "../print.js";
import type { ApiReader } from "../source/reader.js";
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

/** Throws `NoAnswer`. */
export async function changesBetween(before: Version, after: Version, check: Check): Promise<Change[]> {
  const inherited = mayBeInherited(before.reader.entries, after.reader.entries);
  const spellings = [...new Set([...before.reader.entries.values()].flatMap(({ shape }) => namesIn(shape)))].filter(
    (name) => /^\w+(?:\.\w+)+$/.test(name) && !before.reader.pathOf(name),
  );
  const [old, now] = await Promise.all([
    askChecker(before.reader, before.job, check, { inherited: inherited.old }),
    askChecker(after.reader, after.job, check, { inherited: inherited.now, spellings }),
  ]);
  const oldApi: Api = withNames(old.api, now.synonyms);
  const pairing = new Pairing(oldApi, now.api, newNames(oldApi, now.api));
  const questions = new Questions(after.reader, new Set([...old.unknown, ...now.unknown]));
  const apis = { old: pairing.oldByNewNames, now: now.api };
  const judged = pairing
    .all()
    .filter(mayDiffer)
    .map((pair) => ({ pair, finding: findingFor(pair, questions, apis) }));
  await questions.ask(after.job, check);
  return judged.flatMap(({ pair, finding }): Change[] => {
    const [reason, { name, old: a, now: b }] = [finding(), pair];
    if (reason === undefined && a && b && keyOf(a, name) === keyOf(b, name)) return [];
    const kind = !a || (!reason && a.isInherited) ? "added" : !b ? "removed" : "changed";
    const shown = (entry: Entry | undefined): string | undefined =>
      entry && printEntry(entry.owner === undefined ? { ...entry, name } : entry);
    const { file, line } = (b ?? a) as Entry;
    return [{ name, kind, reason, before: kind === "added" ? undefined : shown(a), after: shown(b), file, line }];
  });
}
