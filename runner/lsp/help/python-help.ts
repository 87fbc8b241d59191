import type {
  ClientCapabilities,
  CompletionItem,
  CompletionList,
  CompletionParams,
  TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { remember } from "../../collections/collections.js";
import { messageOf } from "../../errors/errors.js";
import type { Editor } from "../editor.js";
import type { OpenFiles } from "../open-files.js";
import type { Revision } from "../revision.js";
import type { Session } from "../session.js";
import { realFile } from "../uris.js";
import type { Question } from "./answers.js";
import { completion, resolvedItem } from "./completion.js";
import { errorCodes } from "./error-codes.js";
import { Places } from "./places.js";
import { Servers } from "./servers.js";
import { type Spot, spotWithServer } from "./spot.js";

/** The editor's capabilities that a checker's server may rely on, since its answers are passed on in that form. */
function featuresOf({ textDocument = {} }: ClientCapabilities): object {
  const { hover, signatureHelp, completion: own } = textDocument;
  const { documentationFormat, labelDetailsSupport } = own?.completionItem ?? {};
  return {
    hover: { contentFormat: hover?.contentFormat },
    signatureHelp: { signatureInformation: signatureHelp?.signatureInformation },
    completion: {
      completionItem: { documentationFormat, labelDetailsSupport },
      completionItemKind: own?.completionItemKind,
    },
    definition: {},
  };
}

/** Passes the editor's questions about Python code on to a checker's language server. */
export class PythonHelp {
  readonly #servers = new WeakMap<Session, Servers>();
  /** The last list of completions, of which the editor may ask for details. */
  #offered?: { readonly session: Session; readonly spot: Spot; readonly originals: readonly CompletionItem[] };

  constructor(
    private readonly files: OpenFiles,
    private readonly editor: Editor,
    private readonly client: ClientCapabilities,
  ) {}

  /** Gives null outside Python code, and if the server fails. */
  async answer<Result>(
    { textDocument, position }: TextDocumentPositionParams,
    ask: (question: Question, revision: Revision) => Promise<Result>,
  ): Promise<Result | null> {
    const revision = this.files.current(realFile(textDocument.uri));
    const planned = await revision?.read();
    const spot = revision && planned && (await spotWithServer(planned, position, revision.session.planOptions));
    if (!revision || !spot) return null;
    return this.#withServer(revision.session, spot, (question) => ask(question, revision));
  }

  async complete(params: CompletionParams): Promise<CompletionList | null> {
    const { textDocument, position, context } = params;
    const revision = this.files.current(realFile(textDocument.uri));
    const planned = await revision?.read();
    const codes = revision && planned && (await errorCodes(planned, position, revision));
    // In Python code, `[` alone is no reason to open a list.
    if (codes || context?.triggerCharacter === "[") return codes ?? null;
    return this.answer(params, async (question, { session }) => {
      const { originals, list } = await completion(question, context);
      this.#offered = { session, spot: question.spot, originals };
      return list;
    });
  }

  async resolve(item: CompletionItem): Promise<CompletionItem> {
    const offered = this.#offered;
    const original = typeof item.data === "number" ? offered?.originals[item.data] : undefined;
    if (!offered || original?.label !== item.label || original.data === undefined) return item;
    const resolved = await this.#withServer(offered.session, offered.spot, (question) =>
      resolvedItem(question, original),
    );
    return resolved ? { ...resolved, data: item.data } : item;
  }

  async #withServer<Result>(
    session: Session,
    spot: Spot,
    ask: (question: Question) => Promise<Result>,
  ): Promise<Result | null> {
    if (session.signal.aborted) return null;
    const servers = remember(this.#servers, session, () => new Servers(session, featuresOf(this.client)));
    try {
      return await servers.use(spot, (server) =>
        ask({ spot, server, places: new Places(spot, server, this.files.uriOf) }),
      );
    } catch (error) {
      const { name } = spot.item.conditions.choice.checker;
      if (!session.signal.aborted) this.editor.log(`${name}'s language server gave no answer: ${messageOf(error)}`);
      return null;
    }
  }
}
