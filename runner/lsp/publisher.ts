import type { Diagnostic } from "vscode-languageserver/node";
import { unique } from "../collections/collections.js";
import type { FileDiagnostic } from "./diagnostics.js";

/**
 * Sends each file's diagnostics as one list, as the protocol wants. Several open files may have some for the same
 * file: for their configuration, or for code that they include.
 */
export class Publisher {
  readonly #byOwner = new Map<string, readonly FileDiagnostic[]>();
  /** For each open file, the files in which the editor shows diagnostics that came from it. */
  readonly #shownIn = new Map<string, readonly string[]>();

  constructor(private readonly send: (file: string, diagnostics: Diagnostic[]) => void) {}

  isShowing(owner: string): boolean {
    return this.#shownIn.has(owner);
  }

  /** Keeps the diagnostics for a file's old text from being sent again. */
  outdate(owner: string): void {
    this.#byOwner.set(owner, this.#byOwner.get(owner)?.filter(({ file }) => file !== owner) ?? []);
  }

  /** Replaces all that comes from one open file. With `always`, that file gets a list even if it stays empty. */
  publish(owner: string, diagnostics: readonly FileDiagnostic[], always: boolean): void {
    const before = this.#shownIn.get(owner) ?? [];
    const now = unique(diagnostics.map(({ file }) => file));
    this.#byOwner.delete(owner);
    this.#shownIn.delete(owner);
    if (now.length > 0) {
      this.#byOwner.set(owner, diagnostics);
      this.#shownIn.set(owner, now);
    }
    for (const file of unique([...before, ...now, ...(always ? [owner] : [])])) this.send(file, this.#listFor(file));
  }

  #listFor(target: string): Diagnostic[] {
    const all = [...this.#byOwner.values()].flat().filter(({ file }) => file === target);
    return [...new Map(all.map(({ diagnostic }) => [JSON.stringify(diagnostic), diagnostic])).values()];
  }
}
