// A folder of runner/ imports only from those in later rows, types included. Those in one row do not know each other.
const LAYERS = [
  ["vitest/", "pytest/", "cli/"],
  ["index.ts", "commands/"],
  ["lsp/", "coverage/"],
  ["terminal/", "reduce/"],
  ["compare/", "watch/"],
  ["pipeline.ts"],
  ["baseline/"],
  ["update/"],
  ["report/"],
  ["examine/"],
  ["pages/", "api/"],
  ["judge/"],
  ["library/"],
  ["evidence/"],
  ["execute/"],
  ["site/", "provide/"],
  ["plan/"],
  ["suite/"],
  ["config/"],
  ["system/"],
  ["text/"],
  ["errors/", "collections/"],
];

const CHECKER_LAYERS = [
  ["registry.ts", "presets.ts"],
  ["adapters/"],
  ["habits.ts"],
  ["lsp/", "formats/"],
  ["drawing/", "codes.ts"],
  ["process/", "families.ts"],
  ["families/"],
  ["project/"],
  ["settings/", "python/"],
  ["checker.ts"],
];

/**
 * @param {string} top
 * @param {readonly string[][]} layers
 * @returns {object[]} the rules that keep the imports within `top` going down, and every file in some layer
 */
function layered(top, layers) {
  const anyOf = (names) => `^${top}/(${names.join("|")})`;
  const order = layers.flatMap((row, index) =>
    row.map((name) => ({
      name: "against-the-order",
      from: { path: anyOf([name]) },
      to: { path: anyOf(layers.slice(0, index + 1).flat()), pathNot: anyOf([name]) },
    })),
  );
  const unplaced = { path: `^${top}/`, pathNot: anyOf(layers.flat()) };
  return [...order, { name: "in-no-layer", from: unplaced, to: {} }, { name: "in-no-layer", from: {}, to: unplaced }];
}

const rules = [
  { name: "circle", from: {}, to: { circular: true } },
  { name: "unresolved", from: {}, to: { path: "^\\.", couldNotResolve: true } },
  ...layered("runner", LAYERS),
  ...layered("checker", CHECKER_LAYERS),
  { name: "checker-imports-runner", from: { path: "^checker/" }, to: { path: "^runner/" } },
  {
    name: "command-imports-command",
    from: { path: "^runner/commands/([^/]+)" },
    to: { path: "^runner/commands/", pathNot: "^runner/commands/$1(/|$)" },
  },
  {
    // The importer reads mypy's own formats, and the configuration builds the checkers that it describes.
    name: "runner-knows-a-checker",
    from: { path: "^runner/", pathNot: "^runner/commands/import/" },
    to: { path: "^checker/adapters/", pathNot: "^checker/adapters/custom/" },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: { tsPreCompilationDeps: true, exclude: "^node_modules/" },
};
