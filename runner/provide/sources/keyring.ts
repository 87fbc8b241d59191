import path from "node:path";
import { findExecutable, runProgram } from "../../system/programs.js";
import { pathFolders } from "../python.js";
import { type PipSettings, pipLocations } from "./pip-settings.js";
import { isTrue, type Variables } from "./sources.js";

/** How uv gets the credentials that pip would get from the keyring. */
export interface Keyring {
  readonly env: Variables;
  /** The indexes for which the keyring has the user name too. uv asks for that only if it is told to. */
  readonly indexes: readonly string[];
}

export const NO_KEYRING: Keyring = { env: {}, indexes: [] };

/** A backend may wait for the user to sign in, but must not hang the run. */
const TIMEOUT_MS = 120_000;

/** pip can import the `keyring` package of its environment. uv cannot, so it gets that package's command instead. */
function keyringCommand(pip: PipSettings, environments: readonly string[]): string | undefined {
  const provider = pip["keyring-provider"] ?? "auto";
  if (provider === "disabled" || (provider === "auto" && isTrue(pip["no-input"]))) return undefined;
  const scripts = process.platform === "win32" ? "Scripts" : "bin";
  const installed =
    provider === "subprocess" ? [] : environments.map((prefix) => path.join(prefix, scripts, "keyring"));
  return [...installed, "keyring"].map(findExecutable).find((found) => found !== undefined);
}

/** Like pip and uv, this tries the index's URL and then its host. */
async function hasCredentials(command: string, index: string, signal: AbortSignal): Promise<boolean> {
  for (const service of [index, new URL(index).host]) {
    const options = { signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]) };
    if (await runProgram([command, "get", service, "--mode", "creds"], options).catch(() => "")) return true;
  }
  return false;
}

function lacksUserName(index: unknown): index is string {
  return typeof index === "string" && /^https?:/i.test(index) && URL.canParse(index) && new URL(index).username === "";
}

/**
 * The keyring is asked before uv runs, because uv would skip an index that refuses it, and could then take a
 * package of the same name from another index.
 */
export async function findKeyring(
  pip: PipSettings,
  environments: readonly string[],
  signal: AbortSignal,
): Promise<Keyring> {
  const command = keyringCommand(pip, environments);
  if (command === undefined) return NO_KEYRING;
  const { index: main, extraIndexes } = pipLocations(pip);
  const indexes: string[] = [];
  for (const index of [main, ...extraIndexes].filter(lacksUserName))
    if (await hasCredentials(command, index, signal)) indexes.push(index);
  const folders = command === findExecutable("keyring") ? [] : [path.dirname(command)];
  const PATH = [...folders, ...pathFolders()].join(path.delimiter);
  // Windows spells the name `Path`, and a second spelling would not replace it.
  const name = Object.keys(process.env).find((variable) => variable.toUpperCase() === "PATH") ?? "PATH";
  return { env: { UV_KEYRING_PROVIDER: "subprocess", [name]: PATH }, indexes };
}
