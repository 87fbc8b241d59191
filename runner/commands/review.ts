import { visible } from "../../checker/drawing/visible.js";
import { run } from "../pipeline.js";
import { colorsFor, indent, wantsColor } from "../report/style.js";
import { drawDiff } from "../report/text-diff.js";
import type { Invocation } from "../terminal/invocation.js";
import { Keys } from "../terminal/keys.js";
import { outputFor } from "../terminal/output.js";
import { print } from "../terminal/print.js";
import { withProgress } from "../terminal/progress.js";
import { runOptionsOf } from "../terminal/run-options.js";
import { displayPath } from "../text/paths.js";
import type { Offer } from "../update/settle.js";

const ANSWERS: Readonly<Record<string, "accepted" | "rejected" | "skipped">> = {
  a: "accepted",
  r: "rejected",
  s: "skipped",
};

export async function reviewCommand(invocation: Invocation): Promise<number> {
  const output = await outputFor(invocation.flags);
  const colors = colorsFor(wantsColor(process.stdout));
  const counts = { accepted: 0, rejected: 0, skipped: 0 };
  const keys = new Keys(invocation.signal);
  /** Set once the user has answered for all remaining changes. */
  let answerForRest: "accepted" | "skipped" | undefined;

  const ask = async ({ file, line, testName, before, after }: Offer): Promise<keyof typeof counts> => {
    print(`${colors.cyan(visible(`${displayPath(file)}:${line}`))}  ${colors.bold(visible(testName))}\n\n`);
    print(`${indent(drawDiff(before, after, colors))}\n\n`);
    const choices = ["a accept", "r reject", "s skip", "A accept the rest", "q skip the rest"];
    print(`  ${choices.map((choice) => colors.bold(choice[0]) + colors.dim(choice.slice(1))).join("   ")}\n\n`);
    for (;;) {
      const key = (await keys.next()) ?? "q";
      if (key === "A" || key === "q") answerForRest = key === "A" ? "accepted" : "skipped";
      const answer = answerForRest ?? ANSWERS[key];
      if (answer) return answer;
    }
  };
  try {
    const report = await withProgress((progress) =>
      run({
        ...runOptionsOf(invocation, progress),
        update: {
          mode: "all",
          async accept(offer) {
            progress.clear();
            const answer = answerForRest ?? (await ask(offer));
            counts[answer]++;
            return answer === "accepted";
          },
        },
      }),
    );
    const tally = Object.entries(counts).map(([answer, count]) => `${count} ${answer}`);
    const notice = Object.values(counts).some((count) => count > 0)
      ? `Reviewed: ${tally.join(", ")}`
      : "Nothing to review";
    return output({ ...report, notices: [...report.notices, notice] });
  } finally {
    keys.close();
  }
}
