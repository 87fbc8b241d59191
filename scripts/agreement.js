// Shows that sharing a process changes no result: a shuffled run and --isolate must report the same.
// Usage: node scripts/agreement.js SUITES [COUNT] [CHECKER…]
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import "./build.js";
import { mdtest, report } from "./cli.js";

const [suites = "resources/mdtest", count = "300", ...named] = process.argv.slice(2);
const checkers = named.length > 0 ? named : ["ty", "mypy", "pyright", "basedpyright", "pyrefly", "zuban", "ruff"];

/** @type {{ file: string, line: number }[]} */
const tests = JSON.parse(mdtest(["list", suites, "--reporter", "json"])).tests;
const texts = tests.map(({ file, line }, index) => {
  const next = tests[index + 1];
  const lines = readFileSync(file, "utf8").split("\n");
  return lines.slice(line, next?.file === file ? next.line : undefined).join("\n");
});

/**
 * @param {RegExp} pattern
 * @param {number} wanted
 * @returns {typeof tests} evenly spread tests whose text matches
 */
function sample(pattern, wanted) {
  const matching = tests.filter((_, index) => pattern.test(texts[index] ?? ""));
  return matching.filter(
    (_, index) => Math.floor(((index + 1) * wanted) / matching.length) > Math.floor((index * wanted) / matching.length),
  );
}

const wanted = Number(count);
const chosen = new Set([
  ...sample(/^`\S+\.pyi?`:$/m, wanted / 3),
  ...sample(/invalid-syntax/, wanted / 10),
  ...sample(/^/, wanted * 0.7),
]);
const filters = [...chosen].map(({ file, line }) => `${file}:${line}`);
for (const checker of checkers) {
  const shared = report([...filters, "-c", checker, "--shuffle", "1"]).tests;
  const alone = report([...filters, "-c", checker, "--isolate"]).tests;
  const differing = shared.flatMap((result, index) =>
    isDeepStrictEqual(result, alone[index]) ? [] : [{ result, other: alone[index] }],
  );
  const ran = shared.filter(({ status }) => status !== "skipped");
  const crashed = ran.filter(({ failures }) => failures.some(({ kind }) => kind === "crash" || kind === "timeout"));
  console.log(`${checker}: ${differing.length} of ${ran.length} tests differ (${crashed.length} crash)`);
  for (const { result, other } of differing) {
    const [a, b] = [result, other].map((side) =>
      (side?.failures ?? []).map(
        (failure) => `${failure.line}:${failure.column} ${failure.message} ${failure.excerpt?.at(-1)?.to}`,
      ),
    );
    console.log(`  ${result.file}:${result.line}`);
    console.log(
      `    shared: ${a?.find((text) => !b?.includes(text))}\n    alone:  ${b?.find((text) => !a?.includes(text))}`,
    );
    process.exitCode = 1;
  }
}
