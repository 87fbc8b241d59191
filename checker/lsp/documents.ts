import path from "node:path";
import { pathToFileURL } from "node:url";
import type { ProjectFile } from "../checker.js";
import { onDisk } from "../project/disk.js";
import type { Connection } from "./connection.js";

export const CREATED = 1;
const CHANGED = 2;
const DELETED = 3;

/** Tells a server what has happened to the files, as an editor would. Checked files are open in it. */
export class Documents {
  #files = new Map<string, ProjectFile>();
  #versions = new Map<string, number>();
  #clock = 0;
  /** Whether `sync` has been called. The server finds the first set of files on disk by itself. */
  #started = false;

  constructor(
    private readonly connection: Connection,
    private readonly root: string,
  ) {}

  uri(testPath: string): string {
    return pathToFileURL(onDisk(this.root, testPath)).href;
  }

  version(testPath: string): number | undefined {
    return this.#versions.get(testPath);
  }

  /** Sends the changes. Returns whether the server had files before, and so may give outdated answers for a while. */
  sync(files: readonly ProjectFile[]): boolean {
    const before = this.#files;
    const after = new Map(files.map((file) => [file.path, file]));
    this.#files = after;
    for (const file of before.values()) {
      if (file.checked && !after.get(file.path)?.checked) {
        this.connection.notify("textDocument/didClose", { textDocument: { uri: this.uri(file.path) } });
      }
    }
    const changes = this.#started ? this.#diskChanges(before, after) : [];
    this.#started = true;
    if (changes.length > 0) this.connection.notify("workspace/didChangeWatchedFiles", { changes });
    for (const file of files) {
      const old = before.get(file.path);
      if (!file.checked || (old?.checked && old.content === file.content)) continue;
      const textDocument = { uri: this.uri(file.path), version: ++this.#clock };
      this.#versions.set(file.path, textDocument.version);
      if (old?.checked) {
        this.connection.notify("textDocument/didChange", { textDocument, contentChanges: [{ text: file.content }] });
        // Some servers pass an edit on to the file's importers only once it is saved.
        this.connection.notify("textDocument/didSave", { textDocument: { uri: textDocument.uri } });
      } else {
        this.connection.notify("textDocument/didOpen", {
          textDocument: { ...textDocument, languageId: "python", text: file.content },
        });
      }
    }
    return before.size > 0;
  }

  #diskChanges(before: Map<string, ProjectFile>, after: Map<string, ProjectFile>): { uri: string; type: number }[] {
    const [oldPaths, newPaths] = [withFolders(before.keys()), withFolders(after.keys())];
    const edited = [...after.values()].filter((file) => {
      const old = before.get(file.path);
      return old && !file.checked && old.content !== file.content;
    });
    return [
      ...[...oldPaths].filter((old) => !newPaths.has(old)).map((old) => ({ uri: this.uri(old), type: DELETED })),
      ...[...newPaths].filter((now) => !oldPaths.has(now)).map((now) => ({ uri: this.uri(now), type: CREATED })),
      ...edited.map((file) => ({ uri: this.uri(file.path), type: CHANGED })),
    ];
  }
}

function withFolders(files: Iterable<string>): Set<string> {
  const paths = new Set<string>();
  for (const file of files) {
    for (let entry = file; entry.lastIndexOf("/") > 0; entry = path.posix.dirname(entry)) paths.add(entry);
  }
  return paths;
}
