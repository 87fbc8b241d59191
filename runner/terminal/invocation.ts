/** The values of `--completion`. */
export const SHELLS: readonly string[] = ["bash", "zsh", "fish"];

export interface Flags {
  readonly checker?: readonly string[];
  readonly testName?: string;
  readonly enableExternal?: boolean;
  readonly upgradeLocks?: boolean;
  readonly config?: readonly string[];
  readonly preset?: string;
  readonly python?: string;
  readonly install?: string;
  readonly pythonVersion?: readonly string[];
  readonly resolution?: "lowest" | "highest";
  readonly bisect?: string;
  readonly isolate?: boolean;
  readonly maxWorkers?: number;
  readonly timeout?: number;
  readonly update?: boolean;
  readonly updateAll?: boolean;
  readonly updateBaseline?: boolean;
  /** False with `--no-baseline`. */
  readonly baseline?: boolean;
  readonly coverage?: boolean;
  readonly failUnder?: number;
  readonly verbose?: boolean;
  readonly watch?: boolean;
  readonly lsp?: boolean;
  readonly stdio?: boolean;
  readonly clientProcessId?: string;
  readonly reporter?: readonly string[];
  readonly outputFile?: readonly string[];
  readonly shard?: { readonly index: number; readonly count: number };
  readonly changed?: string | true;
  readonly bail?: string | true;
  readonly shuffle?: string | true;
  readonly passWithNoTests?: boolean;
  readonly out?: string;
  readonly title?: string;
  readonly mypyConfig?: string;
  readonly extensionHook?: string;
  readonly against?: string;
  readonly project?: readonly string[];
  readonly keep?: string;
  readonly timeLimit?: number;
  readonly seed?: string;
  readonly runs?: number;
  readonly completion?: string;
}

/** The arguments of a command. The command returns its exit status. */
export interface Invocation {
  readonly args: readonly string[];
  readonly flags: Flags;
  /** Aborted by the first Ctrl-C. */
  readonly signal: AbortSignal;
}
