// Keeps checkers' language servers running, each on the project of the test that was last asked about.

import path from "node:path";
import type { Project, ProjectFile } from "../../../checker/checker.js";
import { type Assistant, startAssistant } from "../../../checker/lsp/assistant.js";
import { canServe } from "../../execute/sharing/series.js";
import type { Conditions } from "../../plan/conditions.js";
import { ownDependencies } from "../../plan/dependencies.js";
import { Site } from "../../site/site.js";
import { isPythonFile } from "../../suite/places.js";
import { makeScratch } from "../../system/scratch.js";
import type { Session } from "../session.js";
import type { Spot } from "./spot.js";

/** A language server with a test's files. */
export interface Server {
  readonly assistant: Assistant;
  readonly project: Project;
  readonly site: Site;
}

interface Running extends Server {
  hold(files: readonly ProjectFile[]): void;
  close(): Promise<void>;
}

const MAX_RUNNING = 3;

/** A test's dependencies are installed only if the user has asked for that with `-e`. */
function conditionsFor({ item }: Spot, session: Session): Conditions {
  const { conditions, test, target } = item;
  if (session.planOptions.external || ownDependencies(test, target.mode).length === 0) return conditions;
  return { ...conditions, dependencies: undefined, key: `${conditions.key} without dependencies` };
}

/** Equal for two projects if one server can go from one to the other without remembering anything of the first. */
function keyOf(conditions: Conditions, files: readonly ProjectFile[]): string {
  if (!conditions.setup.inPlace && canServe({ conditions, stages: [files], detailed: false })) return conditions.key;
  return JSON.stringify([conditions.key, files.map((file) => (isPythonFile(file.path) ? file.path : file))]);
}

function isSame(a: readonly ProjectFile[], b: readonly ProjectFile[]): boolean {
  return a.length === b.length && a.every((file, at) => file.path === b[at]?.path && file.content === b[at].content);
}

async function start(
  conditions: Conditions,
  files: readonly ProjectFile[],
  session: Session,
  features: object,
): Promise<Running> {
  const { checker } = conditions.choice;
  const { engine } = session;
  const { tool: provided, setup } = await engine.provider.provide(conditions);
  const tool = { ...provided, signal: session.signal };
  const scratch = makeScratch();
  try {
    // Hover and completion need only the search paths, so the server gets the project as `/src`.
    const inPlace = setup.inPlace && { ...setup.inPlace, config: undefined };
    const site = new Site(path.join(scratch.folder, "project"), checker, { ...setup, inPlace });
    const question = { files, detailed: false, timeoutMs: engine.timeoutMs(conditions) };
    const project = site.hold(question);
    const assistant = await startAssistant(checker.languageServer?.(project, tool) ?? [], project, tool, features);
    assistant.sync(files);
    let held = files;
    const hold = (next: readonly ProjectFile[]): void => {
      if (isSame(held, next)) return;
      held = next;
      site.hold({ ...question, files: next });
      assistant.sync(next);
    };
    return { assistant, project, site, hold, close: () => assistant.close().finally(scratch.remove) };
  } catch (error) {
    scratch.remove();
    throw error;
  }
}

/** The servers of one session. They end with it. */
export class Servers {
  /** The least recently used comes first. */
  readonly #running = new Map<string, Running>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly session: Session,
    /** The editor's capabilities that decide the form of an answer. */
    private readonly features: object,
  ) {
    session.signal.addEventListener("abort", () => this.#trimTo(0));
  }

  /** Gives the work a server that has this spot's files. Work is done in turn, since the next may need other files. */
  use<Result>(spot: Spot, work: (server: Server) => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => this.#use(spot, work));
    this.#queue = result.catch(() => {});
    return result;
  }

  async #use<Result>(spot: Spot, work: (server: Server) => Promise<Result>): Promise<Result> {
    const conditions = conditionsFor(spot, this.session);
    const key = keyOf(conditions, spot.files);
    const server = this.#running.get(key) ?? (await start(conditions, spot.files, this.session, this.features));
    this.#running.delete(key);
    try {
      server.hold(spot.files);
      const result = await work(server);
      this.#running.set(key, server);
      return result;
    } catch (error) {
      // The next request starts a new one.
      void server.close();
      throw error;
    } finally {
      this.#trimTo(this.session.signal.aborted ? 0 : MAX_RUNNING);
    }
  }

  #trimTo(count: number): void {
    for (const [key, server] of this.#running) {
      if (this.#running.size <= count) return;
      this.#running.delete(key);
      void server.close();
    }
  }
}
