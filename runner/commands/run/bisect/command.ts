// `--bisect` on the command line.

import { SetupError } from "../../../errors/errors.js";
import { withEngine } from "../../../execute/engine.js";
import { type RunOptions, select } from "../../../pipeline.js";
import { differingAxes } from "../../../plan/axes.js";
import { axesOf, type Case } from "../../../plan/case.js";
import { colorsFor, wantsColor } from "../../../report/style.js";
import type { Flags, Invocation } from "../../../terminal/invocation.js";
import { commandName, print } from "../../../terminal/print.js";
import { printNotice, withProgress } from "../../../terminal/progress.js";
import { runOptionsOf } from "../../../terminal/run-options.js";
import { displayPath } from "../../../text/paths.js";
import { plural } from "../../../text/spelling.js";
import { type Bisection, drawBisection } from "./report.js";
import { search } from "./search.js";
import { subjectOf } from "./subject.js";
import { Trials } from "./trials.js";

const NOT_WITH_BISECT: readonly (keyof Flags)[] = [
  "update",
  "updateAll",
  "updateBaseline",
  "upgradeLocks",
  "watch",
  "lsp",
  "coverage",
  "failUnder",
  "shard",
  "bail",
  "reporter",
  "outputFile",
];

function titleOf(item: Case): string {
  const axes = differingAxes(axesOf(item), item.siblings().map(axesOf)).map(({ words }) => ` ${words}`);
  return `${displayPath(item.suite.path)}:${Math.max(1, item.test.line)}  ${item.test.name}  [${item.target.checker}${axes.join("")}]`;
}

async function bisect(range: string, options: RunOptions): Promise<Bisection> {
  const subject = subjectOf(range, options.config);
  const { cases, versions, passedOver } = await withEngine(options, async (engine) => {
    const own = (await select(engine, { ...options, config: subject.optionsFor() }).cases()).filter(
      ({ skip }) => skip === undefined,
    );
    if (!own[0])
      throw new SetupError(
        "there is nothing to bisect, because every test is skipped. Tests with dependencies need -e",
      );
    return {
      cases: own,
      ...(await engine.provider.releases(subject.distribution, subject.limitsFor(own), own[0].conditions)),
    };
  });
  if (versions.length < 2) {
    const others = passedOver === undefined ? "" : `, apart from ${passedOver}`;
    throw new SetupError(
      `\`${range}\` has ${versions[0] ? `only the release ${versions[0]}` : "no release"} in your package index${others}. Check the name, and put the older version first`,
    );
  }
  printNotice(
    `Searching ${plural(versions.length, "release")} of ${subject.name}, from ${versions[0]} to ${versions.at(-1)}`,
  );
  const trials = new Trials(subject, options);
  const titles = new Map(cases.map((item) => [trials.keyOf(item), titleOf(item)]));
  const findings = await search(versions.length, [...titles.keys()], (index, keys) => {
    printNotice(`Running ${plural(keys.length, "test")} with ${subject.name} ${versions[index]}`);
    return trials.run(versions[index] ?? "", keys);
  });
  return { subject, versions, passedOver, findings, titles, trials };
}

export async function bisectCommand(invocation: Invocation): Promise<number> {
  const { flags } = invocation;
  const refused = NOT_WITH_BISECT.find((flag) => flags[flag] !== undefined)?.replace(
    /[A-Z]/g,
    (letter) => `-${letter.toLowerCase()}`,
  );
  if (refused !== undefined) throw new SetupError(`--bisect cannot be used with --${refused}. Remove one of them`);
  const bisection = await withProgress((progress) => {
    const options = runOptionsOf(invocation, progress);
    return bisect(flags.bisect ?? "", {
      ...options,
      update: undefined,
      provide: { announce: progress.announce, sparesLocks: true },
    });
  });
  print(drawBisection(bisection, commandName(), colorsFor(wantsColor(process.stdout))));
  return [...bisection.findings.values()].some(({ kind }) => kind === "undecided") ? 2 : 0;
}
