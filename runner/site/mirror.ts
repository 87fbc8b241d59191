// mdtest never writes to the user's folders. A checker that must see changed files gets a mirror of them, which is made
// of links except around those files.

import { copyFileSync, existsSync, lstatSync, mkdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { entriesOf } from "../../checker/project/disk.js";
import { linkOrCopy } from "../../checker/project/links.js";
import { isPythonFile } from "../suite/places.js";
import { ancestors, isFile, isFolder, isWithin, realPath, toPosix } from "../text/paths.js";

/** Shows parts of the real folder `top` in the folder `image`. Its methods take real paths. */
export class Mirror {
  /** The folders that are not links, and those of them that have all their entries. */
  readonly #made = new Set<string>();
  readonly #open = new Set<string>();
  readonly #texts = new Map<string, string>();
  #writes = 0;

  /** The `hidden` files and folders are left out. */
  constructor(
    readonly top: string,
    private readonly image: string,
    private readonly hidden: readonly string[] = [],
  ) {
    const outside = hidden.find((place) => !isWithin(top, place));
    if (outside !== undefined) throw new Error(`${outside} is not on the same drive as the project`);
  }

  /** The place of a real file in the mirror. One outside `top` stays where it is. */
  moved(real: string): string {
    return isWithin(this.top, real) ? path.join(this.image, path.relative(this.top, real)) : real;
  }

  /** Moves the folders whose files may differ from the real ones. Any other text stays as it is. */
  readonly movedIfOpen = (text: string): string => (this.#open.has(text) ? this.moved(text) : text);

  /** Replaces the mirror's paths in a text with the real ones. */
  restore(text: string): string {
    const [image, top] = [path.join(this.image, path.sep), path.join(this.top, path.sep)];
    return text.replaceAll(image, () => top).replaceAll(toPosix(image), () => toPosix(top));
  }

  /** Gives a folder all of its entries, except the hidden ones. */
  open(folder: string): void {
    if (this.#open.has(folder) || !isWithin(this.top, folder)) return;
    this.#make(folder);
    if (this.#open.has(folder)) return;
    this.#open.add(folder);
    for (const name of entriesOf(folder).filter((one) => !one.startsWith(".") && one !== "__pycache__")) {
      const entry = path.join(folder, name);
      if (this.#made.has(entry)) this.open(entry);
      else if (!this.#texts.has(entry)) this.#add(entry);
    }
  }

  /** A relative import in a linked folder would lead to the real package, and its classes would then exist twice. */
  openPackage(folder: string): void {
    this.open(folder);
    for (const name of entriesOf(folder).filter((one) => /^(?!__pycache__|node_modules)[\w-]+$/.test(one))) {
      const inner = path.join(folder, name);
      const isCode = isFolder(inner) && !existsSync(path.join(inner, "pyvenv.cfg"));
      // A link may lead back to a folder above.
      if (isCode && !ancestors(folder).some((above) => realPath(above) === realPath(inner))) this.openPackage(inner);
    }
  }

  /** Makes sure that a file or folder can be reached. */
  show(place: string): void {
    if (this.#made.has(place)) this.open(place);
    if (!isWithin(this.top, place) || existsSync(this.moved(place)) || !existsSync(place)) return;
    this.#make(path.dirname(place));
    this.#add(place);
  }

  /** Gives a file a new text. Returns false if it has that text already. */
  write(file: string, text: string): boolean {
    if (!isWithin(this.top, file)) throw new Error(`${file} is not on the same drive as the project`);
    if (this.#texts.get(file) === text) return false;
    this.open(path.dirname(file));
    const place = this.#cleared(file);
    writeFileSync(place, text);
    this.#texts.set(file, text);
    // mypy takes a file for unchanged if its size and the second of its last change are the same.
    const time = new Date(Date.now() + ++this.#writes * 1000);
    utimesSync(place, time, time);
    return true;
  }

  /** Makes a file equal to the real one again. */
  reset(file: string): void {
    if (!this.#texts.delete(file)) return;
    this.#cleared(file);
    this.#add(file);
  }

  /** Removes an entry, which may be a link, and returns its place. This is what guards the user's files. */
  #cleared(real: string): string {
    const place = this.moved(real);
    if (!isWithin(realPath(this.image), realPath(path.dirname(place)))) throw new Error(`${real} cannot be mirrored`);
    rmSync(place, { force: true });
    return place;
  }

  #make(folder: string): void {
    if (this.#made.has(folder)) return;
    if (path.relative(this.top, folder) !== "") this.#make(path.dirname(folder));
    const place = this.moved(folder);
    const shown = lstatSync(place, { throwIfNoEntry: false });
    if (shown?.isSymbolicLink()) this.#cleared(folder);
    mkdirSync(place, { recursive: true });
    this.#made.add(folder);
    if (shown) this.open(folder);
  }

  /** Modules are copied, because a checker would follow a link to one back into the real project. */
  #add(real: string): void {
    const place = this.moved(real);
    if (existsSync(place) || this.hidden.some((one) => isWithin(one, real))) return;
    try {
      if (isPythonFile(real) && isFile(real)) copyFileSync(real, place);
      else if (isFile(real) || isFolder(real)) linkOrCopy(real, place);
    } catch (error) {
      // A checker could not read it either.
      if (!["EACCES", "EPERM", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
}
