import { fileURLToPath, pathToFileURL } from "node:url";
import type { Fix, Position, Project, Severity, TextEdit } from "../checker.js";
import type { Span } from "../drawing/frame.js";
import type { Reported } from "../drawing/report.js";
import { columnAt, type LineReader, lineReader } from "../project/columns.js";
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
  readonly help?: { readonly text?: string };
  readonly defaultConfiguration?: { readonly level?: string };
}

interface Message {
  readonly text?: string;
  readonly id?: string;
  readonly arguments?: readonly string[];
}

type Region = Partial<
  Record<
    "startLine" | "startColumn" | "endLine" | "endColumn" | "charOffset" | "charLength" | "byteOffset" | "byteLength",
    number
  >
> & {
  readonly message?: Message;
};

interface Location {
  readonly physicalLocation?: { readonly artifactLocation: Artifact; readonly region?: Region };
  readonly message?: Message;
}

interface SarifFix {
  readonly description?: Message;
  readonly artifactChanges: readonly {
    readonly artifactLocation: Artifact;
    readonly replacements: readonly { readonly deletedRegion: Region; readonly insertedContent?: { text?: string } }[];
  }[];
}

interface Result {
  readonly ruleId?: string;
  readonly ruleIndex?: number;
  readonly rule?: { readonly id?: string; readonly index?: number };
  readonly kind?: string;
  readonly level?: string;
  readonly baselineState?: string;
  readonly message: Message;
  readonly suppressions?: readonly { readonly status?: string }[];
  readonly locations?: readonly Location[];
  readonly relatedLocations?: readonly Location[];
  readonly fixes?: readonly SarifFix[];
}

interface Run {
  readonly tool?: { readonly driver?: { readonly rules?: readonly Rule[]; readonly globalMessageStrings?: Templates } };
  readonly originalUriBaseIds?: Readonly<Record<string, Artifact>>;
  readonly artifacts?: readonly { readonly location?: Artifact }[];
  readonly columnKind?: string;
  readonly invocations?: readonly {
    readonly executionSuccessful?: boolean;
    readonly toolExecutionNotifications?: readonly { readonly level?: string }[];
  }[];
  readonly results: readonly Result[];
}

export interface SarifLog {
  readonly runs: readonly Run[];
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
function textOf({ text, id = "", arguments: values }: Message, rule: Rule | undefined, run: Run): string {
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

/** Reads the results of one run. */
class RunReader {
  readonly #toTestPath: (printed: string) => string;
  readonly #readLine: LineReader;
  readonly #paths = new Map<string, string>();

  constructor(
    private readonly run: Run,
    private readonly project: Project,
  ) {
    this.#toTestPath = testPaths(project);
    this.#readLine = lineReader(project);
  }

  #pathOf(artifact: Artifact): string {
    const key = `${artifact.uriBaseId} ${artifact.index} ${artifact.uri}`;
    let found = this.#paths.get(key);
    if (found === undefined) {
      const url = urlOf(artifact, this.run, pathToFileURL(`${this.project.root}/`));
      // Some tools write a Windows path where a URI belongs.
      found = this.#toTestPath(url.protocol === "file:" ? fileURLToPath(url) : decodeURIComponent(url.href));
      this.#paths.set(key, found);
    }
    return found;
  }

  #positionAt(path: string, offset: number, isInBytes: boolean): Position {
    const content = this.project.files.find((file) => file.path === path)?.content ?? "";
    const characters = this.run.columnKind === "utf16CodeUnits" ? content.split("") : [...content];
    const before = isInBytes ? Buffer.from(content).toString("utf8", 0, offset) : characters.slice(0, offset).join("");
    const lines = before.split("\n");
    return { line: lines.length, column: [...(lines.at(-1) ?? "")].length + 1 };
  }

  /** Without an end column, a region runs to the end of its line. A diagnostic is then shown at its start alone. */
  #spanOf(artifact: Artifact, region: Region, isWhole: boolean): Omit<TextEdit, "content"> {
    const path = this.#pathOf(artifact);
    const isInBytes = (region.charOffset ?? -1) < 0;
    const [offset = -1, length = 0] = isInBytes
      ? [region.byteOffset, region.byteLength]
      : [region.charOffset, region.charLength];
    if (region.startLine === undefined && offset >= 0)
      return {
        path,
        start: this.#positionAt(path, offset, isInBytes),
        end: this.#positionAt(path, offset + length, isInBytes),
      };
    const { startLine = 1, startColumn = 1, endLine = startLine, endColumn } = region;
    const at = (line: number, given: number): Position => ({
      line,
      column: this.run.columnKind === "utf16CodeUnits" ? columnAt(this.#readLine(path, line), given - 1) : given,
    });
    const toEnd = isWhole && endColumn === undefined;
    const end = toEnd
      ? { line: endLine, column: [...this.#readLine(path, endLine)].length + 1 }
      : at(endLine, endColumn ?? startColumn);
    return { path, start: at(startLine, startColumn), end };
  }

  read(result: Result): Reported {
    const { run } = this;
    const rule = ruleOf(result, run);
    const words = (message: Message | undefined): string | undefined => message && textOf(message, rule, run);
    const place = ({ physicalLocation: at, message }: Location): (Span & { message?: string })[] =>
      at
        ? [
            {
              ...this.#spanOf(at.artifactLocation, at.region ?? {}, false),
              message: words(message ?? at.region?.message),
            },
          ]
        : [];
    const fixOf = ({ description, artifactChanges }: SarifFix): Fix => ({
      title: words(description),
      edits: artifactChanges.flatMap(({ artifactLocation, replacements }) =>
        replacements.map(({ deletedRegion, insertedContent }) => ({
          ...this.#spanOf(artifactLocation, deletedRegion, true),
          content: insertedContent?.text ?? "",
        })),
      ),
    });
    const [own = { path: "/", start: { line: 1, column: 1 } }, ...others] = (result.locations ?? []).flatMap(place);
    return {
      ...own,
      severity: LEVELS[result.level ?? rule?.defaultConfiguration?.level ?? "warning"] ?? "info",
      code: result.ruleId ?? result.rule?.id ?? rule?.id,
      message: textOf(result.message, rule, run),
      label: own.message,
      related: [...others, ...(result.relatedLocations ?? []).flatMap(place)],
      help: rule?.help?.text ? [`help: ${rule.help.text}`] : [],
      fixes: result.fixes?.map(fixOf),
    };
  }
}

/** Reads a SARIF 2.1.0 log. Throws on one that lacks what a finding needs. A result without a location is at `/`. */
export function fromSarif({ runs }: SarifLog, project: Project): Reported[] {
  if (runs.length === 0) throw new UnusableSarif("it has no run");
  return runs.flatMap((run) => {
    const notices = run.invocations?.flatMap((one) => one.toolExecutionNotifications ?? []) ?? [];
    if (
      run.invocations?.some((one) => one.executionSuccessful === false) ||
      notices.some(({ level }) => level === "error")
    )
      throw new UnusableSarif("it says that the run failed");
    const reader = new RunReader(run, project);
    return run.results.filter(isFinding).map((result) => reader.read(result));
  });
}
