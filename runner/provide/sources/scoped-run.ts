import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { without } from "../../../checker/settings/tables.js";
import { messageOf, SetupError } from "../../errors/errors.js";
import { namesIn, normalName, requirementLines } from "../installed.js";
import { describeOrigin } from "../project/origin.js";
import { withoutComment } from "../project/requirement-lists.js";
import { assertFromIndexes, NO_SCOPE, type Scope } from "../project/scope.js";
import { withFallbacks } from "./fallbacks.js";
import { onlyIndexes } from "./indexes.js";
import { allSources, type InstallSettings, type UvInvocation, uvInvocation } from "./invocations.js";
import type { PipLocations } from "./pip-settings.js";
import { inScope, pinningProject } from "./project-indexes.js";
import { assertAnswered, questionsFor } from "./refusals.js";
import type { Sources } from "./sources.js";
import { uvSources } from "./uv-settings.js";

/** Starts uv once. It calls `invocationIn` with an empty folder. */
export type Launch = (
  invocationIn: (scratch: string) => UvInvocation & { readonly args: readonly string[]; readonly input?: string },
) => Promise<string>;

interface Command {
  readonly args: readonly string[];
  readonly input?: string;
  /** The text of a `pyproject.toml` with more requirements. */
  readonly project?: string;
  adjust?(sources: Sources, scratch: string): Sources;
}

/** Runs uv so that each package comes from its proper source. */
export class ScopedRun {
  readonly #uv: Sources;

  constructor(
    private readonly settings: InstallSettings,
    private readonly launch: Launch,
    private readonly scope: Scope = NO_SCOPE,
    private readonly warn?: (message: string) => void,
  ) {
    this.#uv = uvSources(settings.folder);
  }

  /** Runs a command that takes no requirements. */
  plain(args: readonly string[]): Promise<string> {
    return this.#run({ args });
  }

  /** Runs `uv pip compile` or `uv pip install` on requirements. `python` is any interpreter. */
  async withRequirements(args: readonly string[], input: string, python: string): Promise<string> {
    const direct = namesIn(input);
    const assertAvailable = (names: readonly string[]): Promise<void> => {
      assertFromIndexes(this.scope, names, direct);
      const questions = questionsFor(names, this.scope, inScope(this.#sources(), this.scope, [], ""));
      return assertAnswered(questions, (index, line) => this.#ask(index, line, python), input.includes("--hash="));
    };
    const asked = new Set<string>();
    // uv applies a package's index only to direct requirements, so an indirect one is added once it turns up.
    for (let lines = requirementLines(input).map(withoutComment); ; ) {
      const names = namesIn(lines.join("\n"));
      await assertAvailable(names.filter((name) => !asked.has(name)));
      for (const name of names) asked.add(name);
      const result = await this.#run({
        args,
        input,
        project: pinningProject(lines, this.scope, this.#sources()),
        adjust: (sources, scratch) => inScope(sources, this.scope, names, scratch),
      }).catch((error: Error) => error);
      const seen = result instanceof Error ? packagesBlamed(result) : namesIn(result);
      const indirect = seen.filter((name) => !asked.has(name) && !this.scope.supplied.includes(name));
      const withOrigin = indirect.filter((name) => this.scope.origins.has(name));
      if (withOrigin.length > 0) lines = [...lines, ...withOrigin];
      else if (result instanceof Error) throw this.#withOrigins(result, seen);
      else return assertAvailable(indirect).then(() => result);
    }
  }

  /** uv does not say which index it searched for a pinned package. */
  #withOrigins(error: Error, names: readonly string[]): Error {
    const origins = names.flatMap((name) => this.scope.origins.get(name) ?? []).map(describeOrigin);
    if (origins.length === 0) return error;
    const advice = "If the lock file was written before that, run mdtest with --upgrade-locks";
    return new Error([error.message, `${origins.join(". ")}. ${advice}`].join("\n"));
  }

  #sources(locations: PipLocations = this.settings.route.locations): Sources {
    return allSources(this.settings, this.#uv, locations, this.scope.indexes.length > 0);
  }

  #ask(index: Table, input: string, python: string): Promise<string> {
    return this.#run({
      args: ["pip", "compile", "-", "--python", python, "--no-deps", "--no-build", "--index-strategy", "first-index"],
      input,
      adjust: (sources) =>
        onlyIndexes(without(sources, "find-links", "no-index"), [{ ...without(index, "explicit"), default: true }]),
    });
  }

  #run({ args, input, project, adjust = (sources) => sources }: Command): Promise<string> {
    return withFallbacks(this.settings, this.#uv, this.warn, (route) =>
      this.launch((scratch) => {
        const sourcesWith = (locations: PipLocations): Sources => adjust(this.#sources(locations), scratch);
        const invocation = uvInvocation(this.settings, this.#uv, route, scratch, sourcesWith);
        if (project === undefined) return { ...invocation, args, input };
        const file = path.join(scratch, "pyproject.toml");
        const files = { ...invocation.files, [file]: project };
        return { ...invocation, files, args: [...args, ...(args.includes("-r") ? ["-r"] : []), file], input };
      }),
    );
  }
}

/** The words of uv's explanation of why requirements cannot be met, among which are the packages at fault. */
function packagesBlamed(error: Error): string[] {
  if (error instanceof SetupError) return [];
  const text = messageOf(error).replace(/\s+/g, " ");
  const blamed =
    /([\w.-]+) was not found in|(?:depends? on|no versions? of|Failed to (?:download|build)) `?([\w.-]+)|fetch: \S+\/([\w.-]+)\//g;
  return [...new Set([...text.matchAll(blamed)].map((found) => normalName(found.slice(1).join(""))))];
}
