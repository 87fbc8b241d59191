import { mkdirSync } from "node:fs";
import path from "node:path";
import type { Checker, InPlace, Project, ProjectConfig, ProjectFile, Setup } from "../../checker/checker.js";
import { onDisk, replacedIn, SOURCE_ROOT, sourceFile } from "../../checker/project/disk.js";
import { editableRoots } from "../../checker/project/libraries.js";
import { isPackage } from "../../checker/project/modules.js";
import { documentText } from "../../checker/settings/documents.js";
import { mapStrings } from "../../checker/settings/tables.js";
import { unique } from "../collections/collections.js";
import { readText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { ancestorsUpTo, isWithin } from "../text/paths.js";
import type { LibraryCopy } from "./library-copy.js";
import { Mirror } from "./mirror.js";
import { type TidyText, tidier } from "./tidy.js";
import { Workspace } from "./workspace.js";

export type Question = Pick<Project, "files" | "detailed" | "timeoutMs" | "shared">;

function isSaved(project: Project, { path: file, content }: ProjectFile): boolean {
  try {
    return splitLines(readText(sourceFile(project, file)).text).join("\n") === content;
  } catch {
    return false;
  }
}

/** A checker that finds its own settings needs the folders above the project too. Any other gets it as `/src`. */
function mirrorFor(root: string, { folder, config }: InPlace): Mirror {
  return config
    ? new Mirror(path.parse(folder).root, path.join(root, "site"))
    : new Mirror(folder, onDisk(root, SOURCE_ROOT));
}

/** A mirror in which none of the folders that a checker may search has the packages that are replaced. */
function mirrorWithout(root: string, checker: Checker, setup: Setup): Mirror {
  const { userPaths, packages, tableBase, inPlace } = setup;
  const around = inPlace
    ? [inPlace.folder, path.resolve(inPlace.folder, inPlace.importRoot), inPlace.config?.workingFolder ?? []].flat()
    : [];
  const implied = around.flatMap((folder) => [folder, ...["src", "python"].map((name) => path.join(folder, name))]);
  const roots = unique([
    ...userPaths,
    ...packages,
    ...editableRoots(setup),
    ...(checker.inputs?.(setup) ?? []),
    ...implied,
  ]);
  const mirror = new Mirror(path.parse(tableBase).root, path.join(root, "site"), replacedIn(roots, setup));
  for (const one of roots)
    for (const place of replacedIn([one], setup))
      for (const folder of ancestorsUpTo(path.dirname(place), one)) mirror.open(folder);
  // A relative path in the checker's table starts there.
  if (checker.inputs?.(setup).some((one) => mirror.movedIfOpen(one) !== one)) mirror.open(tableBase);
  return mirror;
}

function movedConfig(config: ProjectConfig, mirror: Mirror): ProjectConfig {
  const { workingFolder, file, documents } = config;
  // A pattern with an absolute path must match in the mirror too.
  const folders = Object.keys(documents).map(path.dirname);
  const isShown = (text: string): boolean =>
    path.isAbsolute(text) &&
    folders.some((folder) => isWithin(folder, text) && !/(?:^|[\\/])\./.test(path.relative(folder, text)));
  const move = (text: string): string => (isShown(text) ? mirror.moved(text) : mirror.movedIfOpen(text));
  const moved = Object.entries(documents).map(([one, table]) => [mirror.moved(one), mapStrings(table, move)]);
  return {
    ...config,
    workingFolder: mirror.moved(workingFolder),
    file: file && mirror.moved(file),
    documents: Object.fromEntries(moved),
  };
}

function movedSetup(setup: Setup, mirror: Mirror): Setup {
  const { userPaths, table, ownTable, inPlace } = setup;
  // An editable install of the package that holds the test must lead to the mirror, or its classes would exist twice.
  const editable = editableRoots(setup).filter((root) => mirror.movedIfOpen(root) !== root);
  return {
    ...setup,
    packages: setup.replacement
      ? [...setup.packages, ...editable].map(mirror.movedIfOpen)
      : [...editable.map(mirror.movedIfOpen), ...setup.packages],
    replacement: setup.replacement && { ...setup.replacement, root: mirror.movedIfOpen(setup.replacement.root) },
    ...mapStrings({ userPaths, table, ownTable }, mirror.movedIfOpen),
    ...((inPlace ?? setup.replacement) && { tableBase: mirror.movedIfOpen(setup.tableBase) }),
    inPlace: inPlace && {
      ...inPlace,
      folder: mirror.moved(inPlace.folder),
      config: inPlace.config && movedConfig(inPlace.config, mirror),
    },
  };
}

/**
 * A project on disk, as one checker sees it. A suite's files are written to a temporary folder. A test in place is in
 * its real project, or in a mirror of that with the test's text and with mdtest's settings.
 */
export class Site {
  readonly #workspace: Workspace;
  readonly #mirror?: Mirror;
  /** The files of the mirror that the last check has replaced. */
  readonly #replaced: Set<string>;
  /** How long the copy's log was at the last check. */
  #editsSeen?: number;
  /** Removes from a checker's text whatever depends on this machine or this run. */
  readonly tidy: TidyText;

  /** With a `copy`, the checker reads the user's packages from that. */
  constructor(
    readonly root: string,
    private readonly checker: Checker,
    private readonly setup: Setup,
    private readonly copy?: LibraryCopy,
  ) {
    const { inPlace } = setup;
    const tidyText = tidier(root, setup);
    this.#workspace = new Workspace(root, setup);
    const plain = (): Mirror | undefined => (inPlace && !checker.readsUnsaved ? mirrorFor(root, inPlace) : undefined);
    this.#mirror = copy?.mirror ?? (setup.replacement ? mirrorWithout(root, checker, setup) : plain());
    this.#replaced = copy?.replaced ?? new Set();
    this.tidy = (text, file) => tidyText(this.restore(text), file);
  }

  /** Replaces the paths of the mirror in a text with the real ones. */
  restore(text: string): string {
    return this.#mirror?.restore(text) ?? text;
  }

  /** Puts the files on disk, and returns what to tell the checker. */
  hold(question: Question): Project {
    const { root, setup, checker, copy } = this;
    const plain = { ...question, root, setup };
    if (setup.inPlace) mkdirSync(root, { recursive: true });
    else this.#workspace.hold(question.files);
    const unsaved = (file: ProjectFile): ProjectFile => ({ ...file, unsaved: !isSaved(plain, file) });
    const files = setup.inPlace && checker.readsUnsaved ? question.files.map(unsaved) : question.files;
    const mirror = this.#mirror;
    if (!mirror) return { ...plain, files };

    if (setup.inPlace) this.#openAround(plain, setup.inPlace, mirror);
    const moved = movedSetup(copy?.searchedFirst(setup, checker) ?? setup, mirror);
    const project = { ...plain, files, setup: moved, editedLibraryFiles: this.#takeEdits() };
    const config = moved.inPlace?.config;
    const documents = Object.entries((config && checker.settings?.withOverrides?.(project, config)) ?? {});
    const tests = setup.inPlace && (!checker.readsUnsaved || setup.replacement) ? files : [];
    this.#replace(mirror, [
      ...tests.map(({ path: file, content }) => [sourceFile(plain, file), content] as const),
      ...documents.map(([file, table]) => [mirror.restore(file), documentText(file, table)] as const),
    ]);
    return project;
  }

  remove(): Promise<void> {
    return this.#workspace.remove();
  }

  #openAround(project: Project, { folder, config }: InPlace, mirror: Mirror): void {
    const folders = unique(project.files.map((file) => path.dirname(sourceFile(project, file.path))));
    const onTheWay = unique(folders.flatMap((one) => ancestorsUpTo(one, folder)));
    for (const one of [folder, ...onTheWay, ...Object.keys(config?.documents ?? {}).map(path.dirname)])
      mirror.open(one);
    for (const one of onTheWay)
      if (one !== folder && isPackage(one) && !isPackage(path.dirname(one))) mirror.openPackage(one);
    if (config)
      for (const place of [config.workingFolder, ...(this.checker.inputs?.(this.setup) ?? [])]) mirror.show(place);
  }

  #replace(mirror: Mirror, texts: readonly (readonly [file: string, text: string])[]): void {
    const files = new Set(texts.map(([file]) => file));
    for (const file of this.#replaced) if (!files.has(file)) mirror.reset(file);
    this.#replaced.clear();
    for (const [file, text] of texts) {
      this.#replaced.add(file);
      mirror.write(file, text);
    }
  }

  /** A checker that has just started reads the files from disk, so there are none at the first check. */
  #takeEdits(): string[] {
    const log = this.copy?.log ?? [];
    const unseen = log.slice(this.#editsSeen ?? log.length);
    this.#editsSeen = log.length;
    return unique(unseen);
  }
}
