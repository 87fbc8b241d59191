import { groupBy } from "../collections/collections.js";
import { displayPath } from "../text/paths.js";
import { plural } from "../text/spelling.js";
import type { ApiAnnotation } from "./api.js";
import { suggestionFor } from "./suggestions.js";

export interface CoverageSummary {
  readonly covered: number;
  readonly total: number;
}

/** One annotation in the JSON report. */
export interface AnnotationResult {
  /** From the working folder, with `/`. */
  readonly file: string;
  readonly line: number;
  /** The public dotted name of its function or variable. */
  readonly name: string;
  /** A parameter's name, `return` or `type`. */
  readonly part: string;
  /** Which overload it is in, from 1. */
  readonly overload?: number;
  readonly covered: boolean;
  /** If it is not covered: the kind of test that would cover it. */
  readonly suggestion?: string;
  /** Set if it is not covered, and a checker crashed or timed out when it was `Any`. */
  readonly problem?: string;
}

export interface ModuleCoverage extends CoverageSummary {
  readonly name: string;
  readonly file: string;
  readonly text: string;
  /** With their offsets in the text. */
  readonly annotations: readonly { readonly start: number; readonly end: number; readonly result: AnnotationResult }[];
}

export interface Coverage {
  readonly summary: CoverageSummary;
  readonly annotations: readonly AnnotationResult[];
  /** The modules that have public annotations. */
  readonly modules: readonly ModuleCoverage[];
  readonly notices: readonly string[];
  /** How many times tests were run against a copy of the library. */
  readonly trials: number;
}

export interface Findings extends Pick<Coverage, "notices" | "trials"> {
  readonly covered: ReadonlySet<ApiAnnotation>;
  readonly problems: ReadonlyMap<ApiAnnotation, string>;
}

function summaryOf(results: readonly AnnotationResult[]): CoverageSummary {
  return { covered: results.filter(({ covered }) => covered).length, total: results.length };
}

/** Rounded down, so that it never looks as if it met a `--fail-under` that it misses. Only no coverage at all is 0%. */
export function percentOf({ covered, total }: CoverageSummary): string {
  const rounded = Math.floor((100 * covered) / total);
  return `${covered === 0 ? 0 : Math.max(1, rounded)}%`;
}

export function totalLine(summary: CoverageSummary): string {
  return `${summary.covered} of ${plural(summary.total, "annotation")} covered (${percentOf(summary)})`;
}

/** Such as "boxes.grow (overload 2), step". */
export function describeAnnotation({ name, part, overload }: AnnotationResult): string {
  return `${name}${overload === undefined ? "" : ` (overload ${overload})`}, ${part}`;
}

export function coverageOf(all: readonly ApiAnnotation[], findings: Findings, cwd: string): Coverage {
  const resultOf = (annotation: ApiAnnotation): AnnotationResult => {
    const { module, line, name, part, overload } = annotation;
    const covered = findings.covered.has(annotation);
    const advice = covered ? {} : { suggestion: suggestionFor(annotation), problem: findings.problems.get(annotation) };
    return { file: displayPath(module.file, cwd), line, name, part, overload, covered, ...advice };
  };
  const modules = [...groupBy(all, ({ module }) => module)].map(([{ name, file, text }, own]) => {
    const annotations = own.map((one) => ({ start: one.type.start, end: one.type.end, result: resultOf(one) }));
    const summary = summaryOf(annotations.map(({ result }) => result));
    return { name, file: displayPath(file, cwd), text, annotations, ...summary };
  });
  const annotations = modules.flatMap((module) => module.annotations.map(({ result }) => result));
  return { summary: summaryOf(annotations), annotations, modules, notices: findings.notices, trials: findings.trials };
}
