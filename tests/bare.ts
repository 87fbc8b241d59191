import { execa } from "execa";
import { BUILT_IN_CHECKERS } from "../checker/registry.js";
import { provideTool } from "../runner/provide/tools.js";
import { uv } from "./harness.js";

const ARGUMENTS = {
  ty: ["check", "--output-format", "concise"],
  mypy: ["-m", "mypy", "--no-site-packages"],
  zuban: ["check"],
  pyrefly: ["check", "--output-format", "min-text", "--min-severity", "warn"],
  ruff: ["check", "--no-cache", "--output-format", "concise"],
};

/** What a checker reports when a user runs it by hand. `file` is only the name of the file. */
export async function bareFindings(name, cwd, files, { notes = false } = {}) {
  const checker = BUILT_IN_CHECKERS.find((one) => one.name === name);
  const { command, installed } = await provideTool({ checker }, uv);
  const [program, ...args] = [...command, ...(ARGUMENTS[name] ?? []), ...files];
  const env = name === "mypy" ? { PYTHONPATH: installed.folder } : {};
  const { all } = await execa(program, args, { cwd, env, reject: false, all: true });
  return all.split("\n").flatMap((text) => {
    const [, file, line] = /(\w+\.py):(\d+)/.exec(text) ?? [];
    return file === undefined || (!notes && text.includes(": note: ")) ? [] : { file, line: Number(line), text };
  });
}
