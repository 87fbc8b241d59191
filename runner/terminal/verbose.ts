// What `--verbose` prints on standard error: each program that mdtest starts, as a command that the user can repeat.

import { visible } from "../../checker/drawing/visible.js";
import { onProgramStart, type StartedProgram } from "../../checker/process/trace.js";
import { unique } from "../collections/collections.js";
import { onCheckStart, type StartedCheck } from "../execute/trace.js";
import { withoutCredentials } from "../provide/sources/credentials.js";
import { displayPath } from "../text/paths.js";
import { powerShellString, shellWords } from "../text/shell.js";
import { writeStderr } from "./print.js";
import { hasProgressLine } from "./progress.js";

function log(lines: readonly string[]): void {
  // The progress line would be in the way.
  const clearLine = hasProgressLine() ? "\r\x1b[K" : "";
  // A line break in a name must not start a line that looks like a command.
  writeStderr(`${clearLine}${lines.map((line) => visible(line).replaceAll("\n", "␊")).join("\n")}\n\n`);
}

function isPlainName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}

/** One line for the user's shell, which is taken to be PowerShell on Windows. */
function commandLine({ command, cwd, project }: StartedProgram): string {
  const words = shellWords(command.map(withoutCredentials));
  const variables = Object.entries(project?.setup.env ?? {}).map(
    ([name, value]) => [name, withoutCredentials(value)] as const,
  );
  if (process.platform === "win32") {
    const settings = variables.map(([name, value]) =>
      isPlainName(name)
        ? `$env:${name} = ${powerShellString(value)}; `
        : `Set-Item -LiteralPath ${powerShellString(`env:${name}`)} -Value ${powerShellString(value)}; `,
    );
    return `cd ${shellWords([cwd])}; ${settings.join("")}& ${words}`;
  }
  // A shell can only assign to plain names, and would run any other as a command.
  const settings = variables.every(([name]) => isPlainName(name))
    ? variables.map(([name, value]) => `${name}=${shellWords([value])}`)
    : ["env --", shellWords(variables.map((pair) => pair.join("=")))];
  const line = [...settings, words].join(" ");
  return cwd === process.cwd() ? line : `(cd ${shellWords([cwd])} && ${line})`;
}

function testsOf({ jobs }: StartedCheck): string {
  const places = jobs.flatMap(({ origin }) => (origin ? [`${displayPath(origin.file)}:${origin.line}`] : []));
  return unique(places).join(", ") || "a temporary project";
}

function checkerOf({ jobs: [job], tool }: StartedCheck): string {
  return [job?.conditions.choice.checker.name, tool.version].filter(Boolean).join(" ");
}

function describe(check: StartedCheck): string[] {
  const { jobs, project, tool } = check;
  const { pythonVersion, pythonPlatform, userPaths, packages } = project.setup;
  const configs = unique(jobs.flatMap(({ origin, conditions }) => [origin?.config ?? [], conditions.files].flat()));
  const list = (paths: readonly string[]): string => paths.map((one) => displayPath(one)).join(", ") || "none";
  const rows = {
    "Config files": list(configs),
    Target: `Python ${pythonVersion} on ${pythonPlatform}`,
    Environment: jobs[0]?.conditions.python,
    "Import paths": list([...userPaths, ...packages]),
    "Runs on": tool.installed?.python && `Python ${tool.installed.pythonVersion} (${tool.installed.python})`,
  };
  return [
    `${checkerOf(check)} checks ${testsOf(check)}`,
    ...Object.entries(rows).flatMap(([label, text]) => (text ? [`  ${`${label}:`.padEnd(13)} ${text}`] : [])),
  ];
}

/** Logs every program from now on. */
export function startVerboseLog(): void {
  const checks = new Map<string, StartedCheck>();
  const described = new WeakSet<StartedCheck>();
  onCheckStart((check) => {
    checks.set(check.project.root, check);
    if (!check.isRunning) return;
    described.add(check);
    log([`${checkerOf(check)} is still running, and now checks ${testsOf(check)}`]);
  });
  onProgramStart((program) => {
    const check = program.project && checks.get(program.project.root);
    if (!check) return log([`$ ${commandLine(program)}`]);
    const action = program.isEquivalent ? "To repeat the check" : "Another program for the check";
    const heading = described.has(check)
      ? [`${action} of ${testsOf(check)} with ${checkerOf(check)}:`]
      : describe(check);
    described.add(check);
    log([...heading, `  $ ${commandLine(program)}`]);
  });
}
