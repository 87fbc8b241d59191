import { CheckerFailure } from "../../checker/process/failure.js";
import { unique } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import type { Engine } from "../execute/engine.js";
import type { Verdict } from "../judge/verdict.js";
import { runOn } from "../pipeline.js";
import { compareAxes } from "../plan/axes.js";
import { isRunnable } from "../plan/case.js";
import type { PlannedSuite } from "../plan/select.js";
import type { Session } from "./session.js";

/** The text of an open file at one moment. */
export interface Text {
  readonly uri: string;
  readonly file: string;
  readonly version: number;
  readonly text: string;
}

export interface Listener {
  /** The text has been read, or has failed to be. The checkers start when the returned promise settles. */
  onRead(revision: Revision): Promise<void>;
  /** One checker has finished, or there was nothing to check. */
  onAnswer(revision: Revision): void;
  onNotice(notice: string): void;
}

/** An error in another run stops the engine that all runs share. Those that it cut short are started again. */
const MAX_TRIES = 3;

function compareVerdicts({ result: a }: Verdict, { result: b }: Verdict): number {
  return a.line - b.line || compareAxes(a, b);
}

/** Installs what the cases need. A checker that cannot be installed fails here, without stopping the other checkers. */
async function provide(engine: Engine, { cases }: PlannedSuite): Promise<void> {
  for (const conditions of unique(cases.filter(isRunnable).map((item) => item.conditions))) {
    await engine.provider.provide(conditions).catch((error) => {
      // The run reports a `CheckerFailure` on the tests that it concerns.
      if (!(error instanceof CheckerFailure) && !engine.stopped) throw error;
    });
  }
}

/** One text of an open file under one session, with all that is known about it so far. */
export class Revision {
  /** Set once the text has been read, if the file is a test. */
  planned?: PlannedSuite;
  /** What kept the file, or one of its checkers, from being run. */
  readonly errors: unknown[] = [];
  /** False once there is a newer text or session. Nothing about this revision may be shown then. */
  isCurrent = true;
  /** By checker, in the order of the configuration. */
  readonly #verdicts = new Map<string, Verdict[]>();
  #read?: Promise<PlannedSuite | undefined>;
  #checked?: Promise<void>;

  constructor(
    readonly source: Text,
    readonly session: Session,
    private readonly listener: Listener,
  ) {}

  /** In an order that does not depend on which answer came first. */
  get verdicts(): Verdict[] {
    return [...this.#verdicts.values()].flatMap((own) => own.toSorted(compareVerdicts));
  }

  /** Parses and plans the text, once. Gives nothing if it is not a test or cannot be planned. */
  read(): Promise<PlannedSuite | undefined> {
    this.#read ??= this.session.plan(this.source.file, this.source.text).then(
      (planned) => {
        this.planned = planned;
        return planned;
      },
      (error) => void this.errors.push(error),
    );
    return this.#read;
  }

  /** Runs the checkers, once. Settles when all have answered or the revision is outdated. */
  check(): Promise<void> {
    this.#checked ??= this.#checkAll();
    return this.#checked;
  }

  async #checkAll(): Promise<void> {
    const planned = await this.read();
    await this.listener.onRead(this);
    if (!planned || planned.cases.length === 0) return this.listener.onAnswer(this);
    const checks = planned.suite.config.chosen.map(async (choice) => {
      const cases = planned.cases.filter(({ conditions }) => conditions.choice.spec === choice.spec);
      this.#verdicts.set(choice.spec, []);
      if (cases.length === 0) return;
      // Of the texts that are typed while a checker is busy, only the last is checked.
      await this.session.engine.whenIdle(choice.checker);
      if (!this.isCurrent) return;
      await this.#checkWith(choice.spec, { suite: planned.suite, cases }).catch((error) => this.errors.push(error));
      this.listener.onAnswer(this);
    });
    await Promise.all(checks);
  }

  async #checkWith(spec: string, planned: PlannedSuite): Promise<void> {
    const options = this.session.runOptions(planned);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const { engine } = this.session;
      const verdicts: Verdict[] = [];
      this.#verdicts.set(spec, verdicts);
      await provide(engine, planned);
      for (const notice of engine.provider.takeNotices()) this.listener.onNotice(notice);
      if (!this.isCurrent) return;
      const { complete } = await runOn(engine, {
        ...options,
        // These are only one checker's cases. The baseline must not take the others for tests that are gone.
        select: { ...options.select, keeps: () => true },
        onVerdict: (verdict) => verdicts.push(verdict),
      });
      if (complete) return;
    }
    throw new SetupError(`${spec} was stopped by an error in another file. Save this file to try again`);
  }
}
