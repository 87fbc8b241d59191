import path from "node:path";
import type { Checker, Diagnostic, Project, Session, Tool } from "../../checker.js";
import { drawReport, type Reported, withoutRemarks } from "../../drawing/report.js";
import { DETAIL_FEATURES, detailsOf } from "../../lsp/details.js";
import { type Server, serveOverLsp } from "../../lsp/session.js";
import { checkOnce } from "../../process/once.js";
import { execute } from "../../process/process.js";
import { tyOnlySettings } from "../../settings/support.js";
import type { Definition } from "./definition.js";
import { launchFor, placesNamedIn } from "./launch.js";
import { readOutput } from "./output.js";

const ABOUT_REVEAL = /\breveal_type\b/;

function languagesOf({ languages }: Definition): Pick<Checker, "languages" | "extensions"> {
  if (!languages) return {};
  const pairs = Array.isArray(languages) ? languages.map((name) => [name, name]) : Object.entries(languages);
  const extensions = pairs.map(([name, extension]) => [name, extension === "python" ? "py" : extension]);
  return { languages: Object.fromEntries(extensions), extensions: extensions.map(([, extension]) => `.${extension}`) };
}

/** A checker that `mdtest.toml` defines. A relative path to its program starts at `base`. */
export function customChecker(name: string, definition: Definition, base: string): Checker {
  const reveal = definition.reveal === undefined ? undefined : new RegExp(definition.reveal, "s");
  const translate = (all: readonly Reported[], { detailed, files }: Project): Diagnostic[] =>
    all.map((found) => {
      const revealed = reveal?.exec(found.message)?.groups?.type;
      const reported: Reported =
        revealed === undefined
          ? { ...found, unimportedReveal: ABOUT_REVEAL.test(found.message) }
          : { ...found, severity: "info", revealed };
      return { ...withoutRemarks(reported), ...(detailed && { rendered: drawReport(reported, files) }) };
    });
  const check = async (given: Project, tool: Tool): Promise<Diagnostic[]> => {
    const { command, project } = launchFor(name, definition, given, tool);
    return translate(readOutput(definition, await execute(command, project, tool), project), project);
  };
  const serve = async (first: Project, tool: Tool): Promise<Session> => {
    const { command, project, settings } = launchFor(name, definition, first, tool);
    const details: Server["details"] = (item, file) =>
      ABOUT_REVEAL.test(item.message) || reveal?.test(item.message) ? {} : detailsOf(item, file);
    const publishes = definition.diagnostics === "publish";
    return serveOverLsp({ command, settings, features: DETAIL_FEATURES, publishes, details, translate }, project, tool);
  };
  const [program = ""] = definition.command;
  const batches = definition.batch === true;
  const described: Omit<Checker, "check"> = {
    name,
    command: [/[\\/]/.test(program) ? path.resolve(base, program.replace("{config-dir}", ".")) : program],
    reveals: reveal !== undefined,
    ...languagesOf(definition),
    wantsFinalNewline: true,
    unsupported: tyOnlySettings,
    inputs: (setup) => placesNamedIn(definition, setup),
  };
  if (definition.format !== "lsp") return { ...described, sharing: { batches }, check };
  return {
    ...described,
    sharing: { batches, reuse: definition["keep-running"] ? "any" : "none", checksInSession: true },
    check: (project, tool) => checkOnce(serve(project, tool), project),
    serve,
  };
}
