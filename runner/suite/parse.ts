import path from "node:path";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { DEFAULT_MODULE } from "../config/defaults.js";
import { LineError, messageOf } from "../errors/errors.js";
import { LIMITS } from "../errors/limits.js";
import { type Decoded, readText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { scanBlocks } from "./markdown/scan.js";
import { isPythonFile } from "./places.js";
import { readSections, type Section } from "./sections.js";
import { targetsToTry } from "./selectors.js";
import {
  type ApiSection,
  appliesTo,
  type CodeFence,
  type Problem,
  type Suite,
  selectorsOf,
  type Test,
} from "./suite.js";

const NO_SETTINGS = {};

function isShared(section: Section): boolean {
  return section.directives.some((directive) => directive.kind === "shared");
}

/** The code that stands for an API snapshot until its package has been read. */
function importOf({ name, line }: ApiSection): CodeFence {
  return {
    line,
    endLine: line,
    lines: [`import ${name}`],
    origins: [line],
    language: "py",
    stage: 1,
    deleted: false,
    snapshots: [],
    hidden: "glue",
  };
}

function toTest(section: Section, fileName: string): Test {
  const chain: Section[] = [];
  for (let at: Section | undefined = section; at; at = at.parent) chain.unshift(at);
  const titles = chain.slice(1).map(({ title }) => title);
  return {
    name: [fileName, ...titles].join(" - "),
    titles,
    headings: chain.slice(1).map(({ line }) => line),
    line: section.line,
    endLine: section.endLine,
    api: section.api,
    fences: section.api
      ? [importOf(section.api)]
      : chain.flatMap((above) => (above === section || isShared(above) ? above.fences : [])),
    settings: chain.findLast(({ settings }) => settings)?.settings ?? NO_SETTINGS,
    directives: chain.flatMap(({ directives }) => directives),
  };
}

function fileProblem(test: Test, config: Config): Problem | undefined {
  const named = test.fences.filter((fence) => fence.path !== undefined);
  const at = (fence: CodeFence | undefined, message: string): Problem => ({ line: fence?.line ?? test.line, message });
  if (named.length > LIMITS.filesPerTest) {
    return at(
      named[LIMITS.filesPerTest],
      `this test has more than the limit of ${LIMITS.filesPerTest} files. Split the test`,
    );
  }
  const module = test.settings.module ?? config.settings.module ?? DEFAULT_MODULE;
  const reserved = named.find(
    ({ path: file, language }) =>
      file === `${SOURCE_ROOT}/${module}.${language}` &&
      (module === DEFAULT_MODULE || test.fences.some((other) => !other.path && other.language === language)),
  );
  if (reserved)
    return at(
      reserved,
      `\`${module}.${reserved.language}\` is the file name that mdtest gives to code blocks without a path. Remove the path, or choose another`,
    );
  for (const same of groupBy(named, (fence) => `${fence.stage}:${fence.path}`).values()) {
    const checkers = same.length > 1 ? [...config.known.keys()] : [];
    for (const target of checkers.flatMap((name) => targetsToTry(same.flatMap(selectorsOf), name))) {
      const [first, second] = same.filter((fence) => appliesTo(fence, target));
      if (second)
        return at(
          second,
          `this test already has a file \`${second.path}\`, at line ${first?.line}. Rename one, or join the two code blocks`,
        );
    }
  }
  const stages = new Set(test.fences.map((fence) => fence.stage));
  const early = test.fences.find((fence) => fence.stage > 1 && !stages.has(fence.stage - 1));
  return (
    early && at(early, `there is no stage ${early.stage - 1} before this one. Number the stages from 1, without gaps`)
  );
}

function collectTests(sections: readonly Section[], file: string, config: Config, problems: Problem[]): Test[] {
  const tests: Test[] = [];
  const seen = new Map<string, number>();
  for (const section of sections) {
    if ((section.fences.length === 0 && !section.api) || (section.firstChild && isShared(section))) continue;
    if (section.firstChild && !section.api && !config.settings.format?.["nested-tests"]) {
      const message =
        `the section at line ${section.line} has code, so it cannot have this subsection. ` +
        "Give that code a heading of its own, or put <!-- shared --> before it to use it in every subsection. " +
        "If this file is documentation and not a suite, check it with --preset docs";
      problems.push({ line: section.firstChild.line, message });
    }
    const test = toTest(section, path.basename(file));
    const problem = fileProblem(test, config);
    if (problem) problems.push(problem);
    const count = (seen.get(test.name) ?? 0) + 1;
    seen.set(test.name, count);
    tests.push(count === 1 ? test : { ...test, name: `${test.name} (${count})` });
  }
  const used = new Set(tests.flatMap((test) => test.fences));
  const unused = sections.flatMap((section) => section.fences).find((fence) => !used.has(fence));
  if (unused)
    problems.push({
      line: unused.line,
      message:
        "this shared code is never checked, because no subsection has code. Add a test below it, or remove <!-- shared -->",
    });
  return tests;
}

function malformed(file: string, config: Config, source: Decoded, error: unknown): Suite {
  const problem = { line: error instanceof LineError ? error.line : 1, message: messageOf(error) };
  return { path: file, config, source, lines: splitLines(source.text), tests: [], problems: [problem] };
}

export async function parseSuite(file: string, source: Decoded, config: Config): Promise<Suite> {
  const lines = splitLines(source.text);
  try {
    if (config.settings.format?.document) {
      const { readDocument } = await import("./document/document.js");
      return { path: file, config, source, problems: [], ...readDocument(file, lines, config) };
    }
    if (isPythonFile(file)) {
      const { inPlaceTest } = await import("./in-place.js");
      return { path: file, config, source, lines, tests: [inPlaceTest(file, lines, config)], problems: [] };
    }
    const { sections, problems } = readSections(await scanBlocks(lines), lines, config);
    const tests = problems.length > 0 ? [] : collectTests(sections, file, config, problems);
    return { path: file, config, source, lines, tests: problems.length > 0 ? [] : tests, problems };
  } catch (error) {
    if (error instanceof LineError) return malformed(file, config, source, error);
    throw error;
  }
}

export async function loadSuite(file: string, config: Config): Promise<Suite> {
  let source: Decoded;
  try {
    source = readText(file);
  } catch (error) {
    return malformed(file, config, { text: "", encoding: "utf-8", bom: false }, error);
  }
  return parseSuite(file, source, config);
}
