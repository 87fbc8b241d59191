import type { Setup } from "../checker.js";

/** Why a test is skipped on a checker that has no counterpart to ty's `rules` and `analysis`. */
export function tyOnlySettings(setup: Setup): string | undefined {
  const key = (["rules", "analysis"] as const).find((name) => Object.keys(setup[name]).length > 0);
  return (
    key &&
    `\`${key}\` holds settings that only ty has. Move them to \`ty.${key}\` to run the test on other checkers too`
  );
}

/** Why a test is skipped on a checker that needs one platform and a complete typeshed, as most do. */
export function unsupportedReason(setup: Setup): string | undefined {
  if (setup.pythonPlatform === "all")
    return "it checks for one platform at a time. Replace `all` in `python-platform` with a list of platforms";
  if (setup.typeshed?.startsWith("/"))
    return "it needs a complete typeshed, not one made of a test's files. Use ty for this test";
  return tyOnlySettings(setup);
}
