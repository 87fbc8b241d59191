import type { Job } from "../plan/job.js";
import type { Engine } from "./engine.js";
import type { Outcome } from "./outcome.js";

/** Work that needs several answers from a checker, one after another. It yields each job and is given its outcome. */
export type Inquiry<Result> = AsyncGenerator<Job, Result, Outcome>;

interface Question<Result> extends Job {
  readonly inquiry: Inquiry<Result>;
}

/** Runs inquiries side by side, so that their follow-up jobs share processes as their first ones do. */
export async function inquire<Result>(
  engine: Engine,
  source: AsyncIterable<readonly Inquiry<Result>[]> | Iterable<readonly Inquiry<Result>[]>,
  done: (result: Result) => void,
): Promise<void> {
  const questions: Question<Result>[] = [];
  const steps: Promise<void>[] = [];
  const errors: unknown[] = [];
  const step = async (inquiry: Inquiry<Result>, outcome?: Outcome, earlier?: Job): Promise<void> => {
    const next = await (outcome ? inquiry.next(outcome) : inquiry.next());
    if (engine.stopped) return;
    if (next.done) return done(next.value);
    const { conditions, stages, detailed, origin = earlier?.origin } = next.value;
    questions.push({ conditions, stages, detailed, origin, inquiry });
  };
  const advance = (inquiry: Inquiry<Result>, outcome?: Outcome, earlier?: Job): void => {
    const fail = (error: unknown): void => {
      errors.push(error);
      engine.stop();
    };
    steps.push(step(inquiry, outcome, earlier).catch(fail));
  };
  const nextQuestions = async (): Promise<Question<Result>[]> => {
    await Promise.all(steps.splice(0));
    return questions.splice(0);
  };
  async function* firstRound(): AsyncGenerator<Question<Result>[]> {
    for await (const inquiries of source) {
      for (const inquiry of inquiries) advance(inquiry);
      yield nextQuestions();
    }
  }
  const hear = (question: Question<Result>, outcome: Outcome): void => advance(question.inquiry, outcome, question);
  await engine.check(firstRound(), hear);
  for (let round = await nextQuestions(); round.length > 0; round = await nextQuestions())
    await engine.check([round], hear);
  if (errors.length > 0) throw errors[0];
}
