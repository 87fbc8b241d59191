import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";

/** Changes that a later mypy might make. Each is the module to edit, and the edit of its source. */
const ALTERATIONS = {
  "renames a function": ["main", (source) => source.replaceAll("process_options", "parse_arguments")],
  "renames a parameter": ["main", (source) => source.replace(/(?<!mypy\.)\bfscache\b/g, "files")],
  "ignores a patched function": [
    "pyinfo",
    (source) =>
      `${source}\nclass Sealed(type(sys)):\n    def __setattr__(self, *_): pass\nsys.modules[__name__].__class__ = Sealed\n`,
  ],
  "returns more from a function": [
    "main",
    (source) =>
      source
        .replace("sources, options = process_options", "sources, options, _ = process_options")
        .replaceAll("return targets, options", "return targets, options, None"),
  ],
};

/** Fills a folder with links to an installed mypy, except for one module, which runs from its edited source. */
function installAltered(original, target, [module, edit]) {
  const link = (name) => symlinkSync(path.join(original, name), path.join(target, name));
  mkdirSync(path.join(target, "mypy"), { recursive: true });
  for (const name of readdirSync(original)) if (name !== "mypy") link(name);
  // The compiled `api` would call the compiled `main` directly.
  const fromSource = [module, "api"];
  for (const name of readdirSync(path.join(original, "mypy"))) {
    if (!fromSource.includes(name.split(".")[0])) link(`mypy/${name}`);
  }
  for (const name of fromSource) {
    const source = readFileSync(path.join(original, `mypy/${name}.py`), "utf8");
    writeFileSync(path.join(target, `mypy/${name}.py`), name === module ? edit(source) : source);
  }
}

/** mdtest's adapter for mypy, running on an altered copy of mypy that it puts into `target`. */
export function alteredMypy(target, alteration) {
  let isInstalled = false;
  const altered = (tool) => {
    if (!isInstalled) installAltered(tool.installed.folder, target, ALTERATIONS[alteration]);
    isInstalled = true;
    return { ...tool, installed: { ...tool.installed, folder: target } };
  };
  return {
    ...mypy,
    check: (project, tool) => mypy.check(project, altered(tool)),
    serve: (project, tool) => mypy.serve(project, altered(tool)),
  };
}
