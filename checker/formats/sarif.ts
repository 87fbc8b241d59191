import { fileURLToPath, pathToFileURL } from "node:url";
import type { Diagnostic, Project, Severity } from "../checker.js";
import { columnAt, lineReader } from "../project/columns.js";
import { testPaths } from "../project/disk.js";

interface Artifact {
  readonly uri?: string;
  readonly uriBaseId?: string;
  readonly index?: number;
}

type Templates = Readonly<Record<string, { readonly text: string }>>;

interface Rule {
  readonly id: string;
  readonly messageStrings?: Templates;
  readonly defaultConfiguration?: { readonly level?: string };
}

interface Result {
  readonly ruleId?: string;
  readonly ruleIndex?: number;
  readonly rule?: { readonly id?: string; readonly index?: number };
  readonly kind?: string;
  readonly level?: string;
  readonly baselineState?: string;
  readonly message: { readonly text?: string; readonly id?: string; readonly arguments?: readonly string[] };
  readonly suppressions?: readonly { readonly status?: string }[];
  readonly locations: readonly {
    readonly physicalLocation: {
      readonly artifactLocation: Artifact;
      readonly region?: Partial<Record<"startLine" | "startColumn" | "endLine" | "endColumn", number>>;
    };
  }[];
}

interface Run {
  readonly tool?: { readonly driver?: { readonly rules?: readonly Rule[]; readonly globalMessageStrings?: Templates } };
  readonly originalUriBaseIds?: Readonly<Record<string, Artifact>>;
  readonly artifacts?: readonly { readonly location?: Artifact }[];
  readonly columnKind?: string;
  readonly invocations?: readonly { readonly executionSuccessful?: boolean }[];
  readonly results: readonly Result[];
}

/** The log is SARIF, but lacks something that a diagnostic needs. */
export class UnusableSarif extends Error {}

const LEVELS: Readonly<Record<string, Severity>> = { error: "error", warning: "warning" };

function isFinding({ kind = "", baselineState, suppressions }: Result): boolean {
  const isSuppressed = suppressions?.length && suppressions.every(({ status = "accepted" }) => status === "accepted");
  return !["pass", "notApplicable"].includes(kind) && baselineState !== "absent" && !isSuppressed;
}

function ruleOf(result: Result, run: Run): Rule | undefined {
  const rules = run.tool?.driver?.rules ?? [];
  const id = result.ruleId ?? result.rule?.id;
  return rules.find((rule) => rule.id === id) ?? rules[result.ruleIndex ?? result.rule?.index ?? -1];
}

/** Tools seldom escape the braces in plain text, so doubled braces are undone only in a template. */
function textOf({ text, id = "", arguments: values }: Result["message"], rule: Rule | undefined, run: Run): string {
  if (text !== undefined && !values) return text.toString();
  const template = text ?? (rule?.messageStrings?.[id] ?? run.tool?.driver?.globalMessageStrings?.[id])?.text;
  if (template === undefined) throw new UnusableSarif("a result has no message");
  return template.replace(/\{\{|\}\}|\{(\d+)\}/g, (whole, index) =>
    index === undefined ? whole.slice(1) : (values?.[Number(index)] ?? whole),
  );
}

/** A base that the log does not define is the folder in which the checker ran. Bases that form a cycle throw. */
function urlOf(artifact: Artifact, run: Run, root: URL): URL {
  const { uri = "", uriBaseId = "" } = artifact.uri
    ? artifact
    : (run.artifacts?.[artifact.index ?? -1]?.location ?? {});
  const base = run.originalUriBaseIds?.[uriBaseId];
  return new URL(uri, base ? urlOf(base, run, root).href.replace(/\/?$/, "/") : root);
}

/** Reads a SARIF 2.1.0 log. Throws on one that lacks what a finding needs. */
export function fromSarif({ runs }: { readonly runs: readonly Run[] }, project: Project): Diagnostic[] {
  const toTestPath = testPaths(project);
  const readLine = lineReader(project);
  const root = pathToFileURL(`${project.root}/`);
  if (runs.length === 0) throw new UnusableSarif("it has no run");
  return runs.flatMap((run) => {
    if (run.invocations?.some((invocation) => invocation.executionSuccessful === false))
      throw new UnusableSarif("it says that the run failed");
    return run.results.filter(isFinding).map((result) => {
      const [location] = result.locations;
      if (!location) throw new UnusableSarif("a result has no location");
      const { artifactLocation, region = {} } = location.physicalLocation;
      const url = urlOf(artifactLocation, run, root);
      // Some tools write a Windows path where a URI belongs.
      const path = toTestPath(url.protocol === "file:" ? fileURLToPath(url) : decodeURIComponent(url.href));
      const { startLine = 1, startColumn = 1, endLine = startLine, endColumn = startColumn } = region;
      const column = (line: number, given: number): number =>
        run.columnKind === "utf16CodeUnits" ? columnAt(readLine(path, line), given - 1) : given;
      const rule = ruleOf(result, run);
      return {
        path,
        start: { line: startLine, column: column(startLine, startColumn) },
        end: { line: endLine, column: column(endLine, endColumn) },
        severity: LEVELS[result.level ?? rule?.defaultConfiguration?.level ?? "warning"] ?? "info",
        code: result.ruleId ?? result.rule?.id ?? rule?.id,
        message: textOf(result.message, rule, run),
      };
    });
  });
}
