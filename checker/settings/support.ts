import type { Setup } from "../checker.js";

/** The reason to skip for a checker that has no counterpart to ty's `rules` and `analysis`. */
export function tyOnlySettings(setup: Setup): string | undefined {
  const key = (["rules", "analysis"] as const).find((name) => Object.keys(setup[name]).length > 0);
  return key && `\`${key}\` holds settings of ty; write them as \`ty.${key}\` to run other checkers without them`;
}

/** The reason to skip for a checker that needs one platform and a complete typeshed, as most do. */
export function beyondPlainCheckers(setup: Setup): string | undefined {
  if (setup.pythonPlatform === "all") return "it checks for one platform at a time";
  if (setup.typeshed?.startsWith("/")) return "it needs a complete typeshed, not one made of a test's files";
  return tyOnlySettings(setup);
}
