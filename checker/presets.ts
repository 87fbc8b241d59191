import type { Table } from "./checker.js";

export interface Preset {
  readonly settings: Table;
  /** Names of suites to which the preset applies by itself. */
  readonly appliesTo?: RegExp;
}

/** Named sets of ordinary settings, for files that were not written for mdtest. */
export const PRESETS: Readonly<Record<string, Preset>> = {
  docs: {
    settings: {
      python: "active",
      "extra-rules": false,
      "exact-types": [],
      "allow-reveals": true,
      format: { document: true },
    },
  },
  ruff: {
    settings: {
      checkers: ["ruff"],
      format: { "toml-fence": "ruff", "modes-when-named": true },
      modes: {
        stable: { ruff: { preview: false, lint: { preview: false } } },
        preview: { ruff: { preview: true, lint: { preview: true } } },
      },
    },
  },
  ty: { settings: { checkers: ["ty"], format: { "harness-defaults": true } } },
  "ty-rules": { settings: { checkers: ["ty"], format: { "rule-from-file-name": true } } },
  "pytest-typing": {
    appliesTo: /^test_typing_.*\.md$/,
    settings: {
      module: "test_snippet",
      python: "active",
      "extra-rules": false,
      mypy: { check_untyped_defs: false },
      format: { "nested-tests": true, "python-fences-only": true, "unquoted-messages": true },
    },
  },
};
