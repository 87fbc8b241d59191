import { baselineText } from "../../baseline/file.js";
import { runOn } from "../../pipeline.js";
import type { PlannedSuite } from "../../plan/select.js";
import { baselineFile } from "../../suite/places.js";
import type { Test } from "../../suite/suite.js";
import { readText } from "../../text/encoding.js";
import type { FileEdit } from "../../update/edits.js";
import type { Offer, UpdateOptions } from "../../update/settle.js";
import type { Refusal } from "../../update/update.js";
import type { Session } from "../session.js";

export type Mode = UpdateOptions["mode"];

export interface DryRun {
  /** Every change that the update has proposed, whether or not it was accepted. */
  readonly offers: readonly Offer[];
  readonly edits: readonly FileEdit[];
  readonly refusals: readonly Refusal[];
  /** The regressions that the edits accept. */
  readonly warnings: readonly string[];
}

export interface Choice {
  readonly mode: Mode;
  /** Without them, all tests. */
  readonly tests?: ReadonlySet<Test>;
  accepts(offer: Offer): boolean;
}

/** The offer for a baseline holds its whole new text. A baseline without entries is removed. */
function baselineEdit({ file, after: text }: Offer): FileEdit {
  const before = readText(file);
  return { file, before, after: text === baselineText({ entries: [], library: [] }) ? undefined : { ...before, text } };
}

/** Runs `-u` or `--update-all` on a text, and returns the edits in place of writing them. */
export async function dryRun(
  session: Session,
  planned: PlannedSuite,
  { mode, tests, accepts }: Choice,
): Promise<DryRun> {
  const offers: Offer[] = [];
  const edits: FileEdit[] = [];
  const refusals: Refusal[] = [];
  const warnings: string[] = [];
  const accept = async (offer: Offer): Promise<boolean> => {
    offers.push(offer);
    if (!accepts(offer)) return false;
    if (offer.file === baselineFile(planned.suite.config)) edits.push(baselineEdit(offer));
    return true;
  };
  const recipient = {
    edit: (edit: FileEdit) => edits.push(edit),
    refuse: (refusal: Refusal) => refusals.push(refusal),
    warn: (warning: string) => warnings.push(warning),
  };
  const options = session.runOptions(planned);
  const { complete, errors } = await runOn(session.engine, {
    ...options,
    select: { ...options.select, keeps: tests && (({ test }) => tests.has(test)) },
    update: { mode, accept, recipient },
  });
  if (!complete)
    return { offers: [], edits: [], warnings: [], refusals: [{ message: "the checkers were restarted. Try again" }] };
  return { offers, edits, warnings, refusals: [...refusals, ...errors.map((message) => ({ message }))] };
}
