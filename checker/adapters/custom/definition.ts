/** A `[checker.NAME]` table of `mdtest.toml`. */
export interface Definition {
  readonly command: readonly string[];
  readonly format: "lsp" | "sarif" | "gitlab" | "lines";
  readonly env?: Readonly<Record<string, string>>;
  readonly "config-file"?: string;
  readonly "config-section"?: string;
  readonly languages?: readonly string[] | Readonly<Record<string, string>>;
  readonly pattern?: string;
  readonly summary?: string;
  readonly reveal?: string;
  readonly diagnostics?: "pull" | "publish";
  readonly "keep-running"?: boolean;
  readonly "exit-codes"?: readonly number[];
  readonly batch?: boolean;
}
