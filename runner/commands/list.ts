import { visible } from "../../checker/drawing/visible.js";
import { groupBy, unique } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import { Engine } from "../execute/engine.js";
import { select } from "../pipeline.js";
import { jsonText } from "../report/json.js";
import { errorsOf } from "../suite/errors.js";
import type { Invocation } from "../terminal/invocation.js";
import { print, printError } from "../terminal/print.js";
import { withProgress } from "../terminal/progress.js";
import { runOptionsOf } from "../terminal/run-options.js";
import { displayPath } from "../text/paths.js";

export async function listCommand(invocation: Invocation): Promise<number> {
  const [format = "full", second] = invocation.flags.reporter ?? [];
  if ((format !== "full" && format !== "json") || second)
    throw new SetupError("`list` supports only text and JSON. Use --reporter json, or leave --reporter out");
  const tests: { file: string; line: number; name: string; checkers: string[] }[] = [];
  const errors: SetupError[] = [];
  await withProgress(async (progress) => {
    const options = runOptionsOf(invocation, progress);
    const selection = select(new Engine(options), options);
    for await (const { suite, cases } of selection.suites()) {
      const file = displayPath(suite.path);
      errors.push(...errorsOf(suite));
      for (const [{ line, name }, own] of groupBy(cases, (item) => item.test)) {
        tests.push({ file, line, name, checkers: unique(own.map((item) => item.rules.checker.name)) });
      }
    }
    selection.refuseEmpty();
  });
  const lines = tests.map(({ file, line, name }) => visible(`${file}:${line}  ${name}`));
  print(format === "json" ? jsonText({ tests }, 2) : lines.join("\n"));
  for (const error of errors) printError(error);
  return errors.length > 0 ? 1 : 0;
}
