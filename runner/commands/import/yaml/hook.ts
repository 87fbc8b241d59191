import { fileURLToPath } from "node:url";
import { messageOf, SetupError } from "../../../errors/errors.js";
import { pythonProgram } from "../../../provide/python.js";
import { runProgram } from "../../../system/programs.js";
import { displayPath } from "../../../text/paths.js";
import type { YamlCase } from "./cases.js";
import { variablesOf } from "./cases.js";
import { readSkip } from "./skip.js";

const SCRIPT = fileURLToPath(new URL("./extension_hook.py", import.meta.url));

interface Matcher {
  readonly fname: string;
  readonly lnum: number;
  readonly severity: string;
  readonly message: string;
  readonly regex: boolean;
  readonly col: string | null;
}

type Result = Partial<Pick<YamlCase, "files" | "env" | "mypy_config" | "expect_fail" | "skip">> & {
  readonly base?: string | null;
  readonly expected?: readonly Matcher[] | null;
};

/** The cases of one YAML file. */
export interface YamlFile {
  readonly file: string;
  readonly cases: readonly YamlCase[];
}

export interface HookOptions {
  /** `MODULE.FUNCTION` */
  readonly hook: string;
  readonly python?: string;
  readonly base?: string;
  readonly signal: AbortSignal;
}

/** pytest-mypy-plugins never shows the hook a case that is skipped. */
function isRun({ skip, obstacle }: YamlCase): boolean {
  try {
    return obstacle === undefined && !readSkip(skip).skipped;
  } catch {
    return false;
  }
}

function request(item: YamlCase, file: string): object {
  const files = [{ path: "main.py", content: item.main }, ...(item.files ?? [])];
  return {
    file,
    name: String(item.case),
    line: item.line,
    raw: item.raw,
    out: item.out ?? "",
    config: item.mypy_config ?? "",
    files: files.map(({ path: name, content }) => ({ path: name, content: content ?? "" })),
    env: variablesOf(item),
  };
}

function hooked(item: YamlCase, { expected, base, ...result }: Result, common?: string): YamlCase {
  const matchers = expected?.map(({ fname, lnum, severity, message, regex, col }) => ({
    file: fname,
    line: lnum,
    isNote: severity === "note",
    column: col ? Number(col) : undefined,
    message,
    regex,
  }));
  return { ...item, ...result, expected: matchers, base: base && base !== common ? base : undefined };
}

/** Runs the hook once on each case, in one process, and gives the cases as it left them. */
export async function runHook(
  files: readonly YamlFile[],
  { hook, python = "active", base, signal }: HookOptions,
): Promise<YamlFile[]> {
  if (!/^\w+(?:\.\w+)+$/.test(hook)) throw new SetupError(`--extension-hook takes MODULE.FUNCTION, not \`${hook}\``);
  const running = files.flatMap(({ file, cases }) => cases.filter(isRun).map((item) => ({ file, item })));
  const input = JSON.stringify({ hook, base, cases: running.map(({ file, item }) => request(item, file)) });
  const program = pythonProgram(python);
  const answer: { results?: Result[]; error?: string; at?: number | null } = await runProgram([program, "-B", SCRIPT], {
    input,
    signal,
  })
    .then(JSON.parse)
    .catch((error) => ({ error: messageOf(error) }));
  const culprit = running[answer.at ?? -1];
  if (culprit) {
    const place = { file: displayPath(culprit.file), line: culprit.item.line };
    throw new SetupError(
      `the hook failed on the case \`${culprit.item.title}\`: ${answer.error}. Nothing was written`,
      place,
    );
  }
  if (!answer.results)
    throw new SetupError(
      `cannot load the hook \`${hook}\` with ${displayPath(program)}: ${answer.error}. Run the import in the folder where you run pytest, and use --python to choose an environment that can import the hook`,
    );
  const results = new Map(running.map(({ item }, index) => [item, answer.results?.[index]]));
  const apply = (item: YamlCase): YamlCase => ({
    ...hooked(item, results.get(item) ?? {}, base),
    unknownKey: undefined,
  });
  return files.map(({ file, cases }) => ({ file, cases: cases.map(apply) }));
}
