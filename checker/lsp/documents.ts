import path from "node:path";
import { pathToFileURL } from "node:url";
import type { ProjectFile } from "../checker.js";
import { onDisk, SOURCE_ROOT } from "../project/disk.js";
import { readRegularFile } from "../project/read.js";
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
    /** For tests in place, the real folder that is `/src`. Its files stay on disk, whichever of them are checked. */
    private readonly folder?: string,
  ) {}

  uri(testPath: string): string {
    const { root, folder } = this;
    return pathToFileURL(folder ? path.join(folder, testPath.slice(SOURCE_ROOT.length)) : onDisk(root, testPath)).href;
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
      if (file.checked && !after.get(file.path)?.checked) this.#close(this.uri(file.path));
    }
    const changes = this.#started && !this.folder ? this.#diskChanges(before, after) : [];
    this.#started = true;
    if (changes.length > 0) this.connection.notify("workspace/didChangeWatchedFiles", { changes });
    for (const file of files) {
      const old = before.get(file.path);
      if (!file.checked || (old?.checked && old.content === file.content)) continue;
      const uri = this.uri(file.path);
      if (!old?.checked) this.#open(uri, file.content);
      // The server may have read another text already, and only a change makes it forget what it inferred from that.
      if (old?.checked || this.folder) this.#change(uri, file.content);
      this.#versions.set(file.path, this.#clock);
    }
    return before.size > 0;
  }

  /**
   * Makes the server read real files again that are not open. It may handle an event from a file watcher much later,
   * but it handles a change to an open document before the next request. So each file is opened, changed and closed.
   */
  reread(files: readonly string[]): void {
    for (const file of files) {
      const [uri, text] = [pathToFileURL(file).href, readRegularFile(file, "utf8")];
      this.#open(uri, text);
      this.#change(uri, text);
      this.#close(uri);
    }
  }

  #open(uri: string, text: string): void {
    const extension = path.extname(uri).slice(1);
    const languageId = /^(?:pyi?)?$/.test(extension) ? "python" : extension;
    const textDocument = { uri, version: ++this.#clock, languageId, text };
    this.connection.notify("textDocument/didOpen", { textDocument });
  }

  #change(uri: string, text: string): void {
    const textDocument = { uri, version: ++this.#clock };
    this.connection.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    // Some servers pass an edit on to the file's importers only once it is saved.
    this.connection.notify("textDocument/didSave", { textDocument: { uri } });
  }

  #close(uri: string): void {
    this.connection.notify("textDocument/didClose", { textDocument: { uri } });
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
