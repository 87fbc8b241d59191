import * as z from "zod/mini";
import { readRegularFile } from "../../checker/project/read.js";
import { groupBy, unique } from "../collections/collections.js";
import { LineError, messageOf, SetupError } from "../errors/errors.js";
import { axesKey } from "../plan/axes.js";
import { decode } from "../text/encoding.js";
import { readingFile } from "../text/reading.js";
import { makeReport, type Report } from "./report.js";

const failure = z.looseObject({ kind: z.string(), line: z.number(), message: z.string() });
const schema = z.looseObject({
  tests: z.array(
    z.looseObject({
      file: z.string(),
      line: z.number(),
      name: z.string(),
      checker: z.string(),
      status: z.enum(["passed", "failed", "skipped"]),
      failures: z.array(failure),
      known: z.optional(z.array(failure)),
    }),
  ),
  leftOut: z.optional(z.array(z.looseObject({ file: z.string(), line: z.number(), reason: z.string() }))),
  updates: z.array(z.object({ file: z.string(), changes: z.number() })),
  notices: z.array(z.string()),
  errors: z.array(z.string()),
  complete: z.boolean(),
  shard: z.optional(z.object({ index: z.int(), count: z.int() })),
  shardSet: z.optional(z.string()),
});

const HOW_TO_WRITE = "Write each report with `mdtest --reporter json=FILE`";

export function readReport(file: string): Report {
  return readingFile(file, () => {
    const { text } = decode(readRegularFile(file));
    let report: unknown;
    try {
      report = JSON.parse(text);
    } catch (error) {
      throw new LineError(1, `this file is not valid JSON: ${messageOf(error)}. ${HOW_TO_WRITE}`);
    }
    if (!schema.safeParse(report).success)
      throw new LineError(1, `this file is not a JSON report of mdtest. ${HOW_TO_WRITE}`);
    return report as Report;
  });
}

/** Older reports have no `shardSet`. They count as one set, in which each shard must occur equally often. */
function checkAllShardsPresent(reports: readonly Report[]): void {
  for (const set of groupBy(reports, ({ shard, shardSet }) => `${shard?.count}:${shardSet}`).values()) {
    const count = set[0]?.shard?.count ?? 0;
    const given = groupBy(set, ({ shard }) => shard?.index);
    const most = Math.max(...[...given.values()].map(({ length }) => length));
    for (let index = 1; index <= count; index++) {
      if ((given.get(index)?.length ?? 0) === most) continue;
      const checkers = unique(set.flatMap(({ tests }) => tests.map(({ checker }) => checker))).join(", ");
      throw new SetupError(
        `the report of shard ${index}/${count} is missing${checkers && `, for ${checkers}`}. Check that its job finished, and pass its report to \`merge\` too`,
      );
    }
  }
}

/** Joins reports into the one that a single run would give. A missing shard would be a false pass, so it is an error. */
export function mergeReports(reports: readonly Report[]): Report {
  checkAllShardsPresent(reports);
  const tests = reports.flatMap((report) => report.tests);
  if (tests.length === 0)
    throw new SetupError(
      "there are no test results to merge. Pass the files that `mdtest --reporter json=FILE` wrote, or their folder",
    );
  const seen = new Set<string>();
  for (const test of tests) {
    const { file, line, checker, checkerVersion } = test;
    const key = JSON.stringify([file, line, checker, checkerVersion, axesKey(test)]);
    if (seen.has(key))
      throw new SetupError(
        `the result of ${file}:${line} for ${checker} is in two of the reports. Pass each report once, and remove any from earlier runs`,
      );
    seen.add(key);
  }
  return makeReport(tests, {
    leftOut: reports.flatMap((report) => report.leftOut ?? []),
    updates: reports.flatMap((report) => report.updates),
    notices: unique(reports.flatMap((report) => report.notices)),
    errors: unique(reports.flatMap((report) => report.errors)),
    complete: reports.every((report) => report.complete),
  });
}
