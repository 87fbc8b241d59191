// A manual's first run has many failures, and few of them are mistakes. These put the likely ones first.

import { compareText, groupBy } from "../collections/collections.js";
import type { Finding } from "./findings.js";

/** The failures that have one cause. */
export interface Lack {
  readonly kind: "name" | "module";
  readonly name: string;
  readonly findings: readonly Finding[];
}

export function isFragment({ failure }: Finding): boolean {
  return failure.missing?.kind === "syntax";
}

export function isPlaceholder({ failure }: Finding): boolean {
  return failure.missing?.kind === "arguments";
}

/** The undefined names, and then the missing modules. The most frequent come first. */
export function lacksIn(findings: readonly Finding[]): Lack[] {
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
    ...findings.filter(isFragment),
    ...findings.filter(isPlaceholder),
    ...lacksIn(findings).flatMap((lack) => lack.findings),
  ];
}
