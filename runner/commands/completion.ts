import { script } from "@bomb.sh/tab";
import { SetupError } from "../errors/errors.js";
import { type Invocation, SHELLS } from "../terminal/invocation.js";

/** Prints the script that sets up completion in a shell. `cli/completion.ts` answers that script's requests. */
export async function completionCommand({ flags: { completion: shell = "" } }: Invocation): Promise<number> {
  if (!SHELLS.includes(shell))
    throw new SetupError(`there is no completion for \`${shell}\`. Choose one of ${SHELLS.join(", ")}`);
  script(shell, "mdtest", "mdtest --completion");
  return 0;
}
