// The first run on documentation has many failures, and few are real mistakes. These functions put the likely mistakes
// first.

import { compareText, groupBy } from "../collections/collections.js";
import type { Finding } from "./findings.js";

/** An undefined name or a missing module, with the failures that it causes. */
export interface MissingName {
  readonly kind: "name" | "module";
  readonly name: string;
  readonly findings: readonly Finding[];
}

export function isSyntaxError({ failure }: Finding): boolean {
  return failure.missing?.kind === "syntax";
}

export function isPlaceholder({ failure }: Finding): boolean {
  return failure.missing?.kind === "arguments";
}

/** The undefined names, and then the missing modules. The most frequent come first. */
export function missingNamesIn(findings: readonly Finding[]): MissingName[] {
  return (["name", "module"] as const).flatMap((kind) => {
    const own = findings.filter(({ failure }) => failure.missing?.kind === kind);
    return [...groupBy(own, ({ failure }) => failure.missing?.name?.split(".")[0] || failure.missing?.name || "")]
      .map(([name, all]) => ({ kind, name, findings: all }))
      .sort((a, b) => b.findings.length - a.findings.length || compareText(a.name, b.name));
  });
}

export function inReadingOrder(findings: readonly Finding[]): Finding[] {
  return [
    ...findings.filter(({ failure }) => !failure.missing),
    ...findings.filter(isSyntaxError),
    ...findings.filter(isPlaceholder),
    ...missingNamesIn(findings).flatMap((lack) => lack.findings),
  ];
}
