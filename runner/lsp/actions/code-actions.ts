import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  type ExecuteCommandParams,
  type Range,
} from "vscode-languageserver/node";
import { messageOf, SetupError } from "../../errors/errors.js";
import type { PlannedSuite } from "../../plan/select.js";
import type { Editor } from "../editor.js";
import type { OpenFiles } from "../open-files.js";
import { failureSpan } from "../ranges.js";
import type { Revision } from "../revision.js";
import { realFile } from "../uris.js";
import { type Candidate, candidatesFor, explain, targetsOn } from "./candidates.js";
import { type Choice, dryRun } from "./dry-run.js";
import { isUpdatable, type Target } from "./targets.js";
import { workspaceEdit } from "./workspace-edit.js";

/** Not `source.fixAll`: editors run that on save, which would accept every new answer unseen. */
export const UPDATE_FILE = "source.mdtest.update";

/**
 * The editor runs this command once it has applied an edit. It may ask for an edit earlier, only to preview it. VS Code
 * starts a server for each folder, and refuses two commands of one name.
 */
export const SHOW_WARNINGS = `mdtest.showWarnings.${process.pid}`;

/** What an action carries through the editor, so that it can be found again. */
interface Ticket {
  readonly uri: string;
  readonly version: number;
  readonly range: Range;
  readonly index: number;
}

function isWanted(kind: string, only: readonly string[] | undefined): boolean {
  return !only || only.some((wanted) => wanted === "" || kind === wanted || kind.startsWith(`${wanted}.`));
}

function targetsIn(revision: Revision, { start, end }: Range): Target[] {
  // A selection of whole lines ends at the start of the next one.
  const last = end.character === 0 && end.line > start.line ? end.line : end.line + 1;
  return targetsOn(revision, start.line + 1, last);
}

/** Offers the edits of `-u` and `--update-all` as code actions. */
export class CodeActions {
  constructor(
    private readonly files: OpenFiles,
    private readonly editor: Editor,
    private readonly client: ClientCapabilities,
  ) {}

  async list({ textDocument, range, context }: CodeActionParams): Promise<CodeAction[]> {
    const revision = this.files.current(realFile(textDocument.uri));
    const [wantsFixes, wantsSource] = [CodeActionKind.QuickFix, UPDATE_FILE].map((kind) =>
      isWanted(kind, context.only),
    );
    if (!revision || (!wantsFixes && !wantsSource)) return [];
    const isAutomatic = context.triggerKind === CodeActionTriggerKind.Automatic;
    // The editor asks unprompted after each key, and again when the diagnostics change.
    if (isAutomatic && targetsIn(revision, range).length === 0) return [];
    const planned = await this.#checked(revision);
    if (!planned) return [];
    const near = targetsIn(revision, range);
    const actions: CodeAction[] = [];
    for (const [index, candidate] of (await candidatesFor(revision, planned, near)).entries()) {
      const isFix = candidate.targets.length > 0 || (wantsFixes && near.length > 0);
      const kind = isFix ? CodeActionKind.QuickFix : UPDATE_FILE;
      if (!isWanted(kind, context.only)) continue;
      const { uri, version } = revision.source;
      const spans = candidate.targets.map(({ failure }) => failureSpan(planned.suite, failure).range.start.line);
      const diagnostics = context.diagnostics.filter(
        (one) => one.source === "mdtest" && spans.includes(one.range.start.line),
      );
      const action = {
        title: candidate.title,
        kind,
        diagnostics,
        data: { uri, version, range, index } satisfies Ticket,
      };
      actions.push(await this.#offered(action, candidate, revision, planned));
    }
    const showsDisabled = this.client.textDocument?.codeAction?.disabledSupport;
    return revision.isCurrent ? actions.filter(({ disabled }) => showsDisabled || !disabled) : [];
  }

  /** Adds the edit to an action that the user has chosen. */
  async resolve(action: CodeAction): Promise<CodeAction> {
    if (action.edit || action.disabled || !action.data) return action;
    const { uri, version, range, index } = action.data as Ticket;
    const revision = this.files.current(realFile(uri));
    const planned = revision?.source.version === version ? await this.#checked(revision) : undefined;
    const candidate =
      revision && planned && (await candidatesFor(revision, planned, targetsIn(revision, range)))[index];
    const choice = candidate?.title === action.title ? candidate.choice : undefined;
    const resolved =
      revision && planned && choice ? await this.#withEdit(action, choice, revision, planned) : undefined;
    if (resolved?.edit && revision?.isCurrent) {
      if (!resolved.command || this.#resolves("command")) return resolved;
      // This editor would not run a command that is added now.
      this.execute(resolved.command);
      return { ...resolved, command: undefined };
    }
    this.editor.warn(`nothing was updated: ${resolved?.disabled?.reason ?? "the file has changed. Try again"}`);
    return action;
  }

  execute({ command, arguments: warnings = [] }: ExecuteCommandParams): void {
    // One message, since some editors show only the last.
    if (command === SHOW_WARNINGS && warnings.length > 0) this.editor.warn(warnings.join("\n"));
  }

  #resolves(property: keyof CodeAction): boolean {
    return this.client.textDocument?.codeAction?.resolveSupport?.properties.includes(property) === true;
  }

  /** An update depends on every checker's answer. Gives nothing unless they are all there and some test has failed. */
  async #checked(revision: Revision): Promise<PlannedSuite | undefined> {
    await revision.check();
    const hasFailed = revision.verdicts.some(isUpdatable);
    return revision.isCurrent && revision.errors.length === 0 && hasFailed ? revision.planned : undefined;
  }

  async #offered(
    action: CodeAction,
    { choice, refusal = "" }: Candidate,
    revision: Revision,
    planned: PlannedSuite,
  ): Promise<CodeAction> {
    if (!choice) return { ...action, disabled: { reason: refusal } };
    return this.#resolves("edit") ? action : this.#withEdit(action, choice, revision, planned);
  }

  async #withEdit(
    action: CodeAction,
    choice: Choice,
    { session, source }: Revision,
    planned: PlannedSuite,
  ): Promise<CodeAction> {
    try {
      const { edits, refusals, warnings } = await dryRun(session, planned, choice);
      if (edits.length === 0)
        return { ...action, disabled: { reason: explain(refusals) || "there is nothing to update" } };
      const edit = workspaceEdit(edits, source, this.files.uriOf, this.client);
      const command = { title: "Show the update's warnings", command: SHOW_WARNINGS, arguments: [...warnings] };
      return { ...action, edit, command: warnings.length > 0 ? command : undefined };
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      return { ...action, disabled: { reason: messageOf(error) } };
    }
  }
}
