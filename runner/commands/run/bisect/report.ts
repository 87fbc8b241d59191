import { visible } from "../../../../checker/drawing/visible.js";
import { groupBy } from "../../../collections/collections.js";
import { type Colors, indent } from "../../../report/style.js";
import { shellWords } from "../../../text/shell.js";
import { plural } from "../../../text/spelling.js";
import type { Finding } from "./search.js";
import type { Subject } from "./subject.js";
import type { Trial, Trials } from "./trials.js";

export interface Bisection {
  readonly subject: Subject;
  readonly versions: readonly string[];
  /** The releases that were never candidates. */
  readonly passedOver?: string;
  readonly findings: ReadonlyMap<string, Finding>;
  /** Each test's place and name, by its key. */
  readonly titles: ReadonlyMap<string, string>;
  readonly trials: Trials;
}

/** Tests that agree, or that are undecided, are named only if there are this few. */
const MAX_NAMED = 5;

function differenceOf(before: Trial | undefined, after: Trial | undefined, colors: Colors): string[] {
  const only = (one: Trial | undefined, other: Trial | undefined): string[] =>
    (one?.said ?? []).filter((text) => !other?.said.includes(text));
  const failures = [before, after]
    .flatMap((one) => one?.result.failures ?? [])
    .filter(({ kind }) => kind !== "stale-baseline");
  const rows = [
    ...only(before, after).map((text) => colors.red(visible(`- ${text}`))),
    ...only(after, before).map((text) => colors.green(visible(`+ ${text}`))),
  ];
  // A fault in the library, or a change in a snapshot, is on no line of the test.
  return rows.length > 0
    ? rows
    : failures.map(({ file, line, message }) =>
        visible(`${file === undefined ? "line " : `${file}:`}${line}: ${message}`),
      );
}

function drawChange(
  { subject, versions, trials, titles }: Bisection,
  finding: Finding & { kind: "changes" },
  keys: readonly string[],
  command: string,
  colors: Colors,
): string {
  const { name, isChecker } = subject;
  const [last = "", first = ""] = [versions[finding.last], versions[finding.first]];
  const [before, after] = (finding.passesBefore ? ["pass", "fail"] : ["fail", "pass"]).map((verb) =>
    keys.length > 1 ? verb : `${verb}${verb === "pass" ? "es" : "s"}`,
  );
  const between = versions.slice(finding.last + 1, finding.first);
  const doubt =
    between.length > 0 ? [`The change may also be in ${between.join(", ")}, which could not be tested.`] : [];
  const tests = keys.map((key) => {
    const [old, now] = [trials.get(last, key), trials.get(first, key)];
    const { rerun = [] } = (finding.passesBefore ? now : old)?.result ?? {};
    const repeat = shellWords(isChecker ? rerun : [...rerun, "--bisect", `${name}@${last}..${first}`]);
    return [
      colors.cyan(visible(titles.get(key) ?? "")),
      indent([...differenceOf(old, now, colors), visible(`Repeat: ${command} ${repeat}`)].join("\n")),
    ].join("\n");
  });
  return [
    colors.bold(`${plural(keys.length, "test")} ${before} with ${name} ${last} and ${after} with ${first}`),
    ...doubt,
    indent(tests.join("\n")),
  ].join("\n");
}

export function drawBisection(bisection: Bisection, command: string, colors: Colors): string {
  const {
    subject: { name },
    versions,
    findings,
    titles,
    trials,
    passedOver,
  } = bisection;
  const named = (keys: readonly string[]): string[] =>
    keys.length > MAX_NAMED ? [] : keys.map((key) => `  ${visible(titles.get(key) ?? "")}`);
  const order = (finding: Finding): number =>
    finding.kind === "changes" ? finding.first : versions.length + Number(finding.kind === "undecided");
  const groups = [...groupBy(findings, ([, finding]) => JSON.stringify(finding)).values()].map((own) => ({
    finding: own[0]?.[1] as Finding,
    keys: own.map(([key]) => key),
  }));
  const blocks = groups
    .sort((a, b) => order(a.finding) - order(b.finding))
    .map(({ finding, keys }) => {
      if (finding.kind === "changes") return drawChange(bisection, finding, keys, command, colors);
      const count = plural(keys.length, "test");
      if (finding.kind === "undecided")
        return [`${count} could not be run on two releases of ${name}:`, ...named(keys)].join("\n");
      const result = `${finding.passes ? "pass" : "fail"}${keys.length > 1 ? "" : finding.passes ? "es" : "s"}`;
      return [
        `Both ends agree: ${count} ${result} with ${name} ${versions[finding.from]} and with ${versions[finding.to]}`,
        ...named(keys),
      ].join("\n");
    });
  const stepped = [...trials.steppedOver].map(
    ([version, reason]) => `${name} ${version}: ${reason.replace(/\s+/g, " ").slice(0, 300)}`,
  );
  const remarks = [...(passedOver === undefined ? [] : [passedOver]), ...stepped].map((text) =>
    visible(`Stepped over ${text}`),
  );
  return `${[...blocks, remarks.join("\n")].filter(Boolean).join("\n\n")}\n`;
}
