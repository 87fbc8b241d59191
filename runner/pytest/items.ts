import { groupBy, remember } from "../collections/collections.js";
import type { TestResult } from "../judge/result.js";
import { failedAsExpected } from "../judge/result.js";
import { axesKey, differingAxes } from "../plan/axes.js";
import { axesOf, type Case } from "../plan/case.js";
import type { PlannedSuite } from "../plan/select.js";
import { couldNotRun } from "../report/findings.js";
import { drawFailures } from "../report/full.js";
import { errorsOf } from "../suite/errors.js";
import type { Suite, Test } from "../suite/suite.js";
import { titleInFile } from "../suite/suite.js";
import { describeError } from "../terminal/print.js";
import { withoutCiCommands } from "../text/ci-log.js";

/** One test on one checker, as pytest collects it. */
export interface Item {
  readonly key: string;
  readonly name: string;
  readonly line: number;
  readonly skip?: string;
}

export interface ItemResult {
  readonly status: "passed" | "failed" | "error" | "skipped" | "xfailed";
  readonly text: string;
}

const titles = new WeakMap<Suite, Map<Test, string>>();

/** Gives each test a unique title that is valid in a pytest node id. */
function titlesIn(suite: Suite): Map<Test, string> {
  const taken = new Set<string>();
  return new Map(
    suite.tests.map((test) => {
      const plain = withoutCiCommands(titleInFile(suite, test).replace(/::+/g, ":")).replace(/\p{Cc}/gu, " ");
      let title = plain;
      for (let count = 2; taken.has(title); count++) title = `${plain} (${count})`;
      taken.add(title);
      return [test, title];
    }),
  );
}

function uniqueTitle({ suite, test }: Case): string | undefined {
  return remember(titles, suite, () => titlesIn(suite)).get(test);
}

/** Identifies a case across processes. It has no line number, because an update moves lines. */
export function keyOf(item: Case): string {
  return JSON.stringify([item.suite.path, uniqueTitle(item), item.conditions.choice.spec, axesKey(axesOf(item))]);
}

/** The label has a version, a platform or a mode only if two cases differ in it, so that ids survive an upgrade. */
function labelOf(item: Case, siblings: readonly Case[]): string {
  const { choice } = item.conditions;
  const alike = siblings.filter(({ rules }) => rules.checker === choice.checker);
  const checker = alike.some(({ conditions }) => conditions.choice.spec !== choice.spec)
    ? choice.spec
    : choice.checker.name;
  return [checker, ...differingAxes(axesOf(item), alike.map(axesOf)).map(({ value }) => value)].join("-");
}

/** The items of a suite, or its errors if it is malformed. */
export function itemsOf({ suite, cases }: PlannedSuite): { items: Item[] } | { error: string } {
  const errors = errorsOf(suite).map((error) => describeError(error, false));
  if (errors.length > 0) return { error: withoutCiCommands(errors.join("\n")) };
  const items = [...groupBy(cases, ({ test }) => test).values()].flatMap((siblings) =>
    siblings.map((item) => ({
      key: keyOf(item),
      name: `${uniqueTitle(item)}[${labelOf(item, siblings)}]`,
      line: item.test.line,
      skip: item.skip,
    })),
  );
  return { items };
}

export function itemResult(result: TestResult): ItemResult {
  const { status, reason } = result;
  if (status !== "failed")
    return { status: failedAsExpected(result) ? "xfailed" : status, text: withoutCiCommands(reason ?? "") };
  const { text } = drawFailures([result], { color: false, command: "mdtest" });
  return { status: couldNotRun(result) ? "error" : "failed", text: withoutCiCommands(text) };
}
