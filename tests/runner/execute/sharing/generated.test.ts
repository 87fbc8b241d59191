import { expect, test } from "vitest";
import { seeded } from "../../../../runner/collections/random.js";
import { failures, fence, folder, named, py, section } from "../../../harness.js";

// Small random projects, checked with shared processes and a warm cache, and then each alone from an empty one.
// For a long run: MDTEST_GENERATED=400 npx vitest run generated
const COUNT = Number(process.env.MDTEST_GENERATED ?? 0);
const SEED = process.env.MDTEST_SEED ?? "1";

const NAMES = ["a", "b", "lib", "pkg", "_private", "config", "shapes", "json", "dist", "venv", "build", "typings", "A"];
const ODD = [".hidden", "node_modules", "site-packages", "my-dir", "[id]", "__pycache__", "a-stubs", "env", "_build"];
const OUTSIDE = ["json.nope", "xml.dom", "os.path", "shapes.extra", "shapes.nope", "missing", "mdtest_snippet", "main"];
const TYPES = ["int", "str", "bytes"];
const RULES = ["", "", 'rules.unresolved-import = "ignore"', 'rules.invalid-assignment = "warn"'];

const LIBRARY = {
  "src/shapes/__init__.py": "from config import VALUE as VALUE\n",
  "src/shapes/extra.py": "import json\nVALUE = json.dumps\n",
};

function project(random, title, hasRules) {
  const pick = (items) => items[random(items.length)];
  const pathOf = () => {
    const folders = Array.from({ length: pick([0, 0, 1, 1, 2]) }, () => (random(6) === 0 ? pick(ODD) : pick(NAMES)));
    const name = folders.length > 0 && random(3) === 0 ? "__init__" : pick(NAMES);
    return `${[...folders, name].join("/")}.${pick(["py", "py", "py", "pyi"])}`;
  };
  const paths = [
    ...new Map(
      Array.from({ length: pick([0, 0, 1, 1, 2, 3]) }, pathOf).map((one) => [one.toLowerCase(), one]),
    ).values(),
  ];
  const own = paths
    .map((one) => one.replace(/(\/__init__)?\.pyi?$/, "").replaceAll("/", "."))
    .filter((one) => /^[\w.]+$/.test(one));
  const statement = () => {
    const module = pick([...own, ...own, pick(NAMES), pick(OUTSIDE), "shapes"]);
    const [parent, last] = [module.replace(/\.\w+$/, ""), module.split(".").at(-1)];
    return pick([
      `import ${module}\nreveal_type(${module}.VALUE)`,
      `import ${module}\nreveal_type(${module}.Box())`,
      `import ${parent}\nreveal_type(${module}.VALUE)`,
      `from ${parent} import ${last}`,
      `from . import ${last}`,
      `from ${module} import *`,
      'size: int = "a"',
      random(8) === 0 ? "def broken(:" : "reveal_type(Box())",
    ]);
  };
  const code = (most) =>
    [`VALUE: ${pick(TYPES)}`, "class Box: ...", ...Array.from({ length: random(most) }, statement)].join("\n");
  const blocks = paths.map((one) => named(one, code(2)));
  if (paths.length === 0 || random(3) > 0) blocks.push(py(code(4)));
  if (paths.length > 0 && random(8) === 0)
    blocks.push(named(paths[0], code(2), `${paths[0].split(".").at(-1)} stage=2`));
  const settings = pick(["", "", "", "", 'module = "main"', 'module = "main"\nentry-only = true']);
  const toml = [blocks.length > paths.length ? settings : "", hasRules ? pick(RULES) : ""].join("\n").trim();
  return section(title, ...(toml ? [fence("toml", toml)] : []), ...blocks);
}

/** What a checker's process costs decides how many projects a quick run has. */
const QUICK = { ty: 40, mypy: 12, pyright: 6, basedpyright: 3, pyrefly: 20, zuban: 25, ruff: 30 };

test.each(Object.keys(QUICK))(
  "on %s, sharing a process or a cache changes no result",
  async (checker) => {
    const random = seeded(`${SEED}:${checker}`);
    const suite = Array.from({ length: COUNT || QUICK[checker] }, (_, index) =>
      project(random, index, checker === "ty"),
    ).join("");
    const settings = 'paths = ["src"]\n[ruff.lint]\nselect = ["F", "I", "N999", "A005", "INP", "D100", "D104", "TID"]';
    const work = folder({ ...LIBRARY, "mdtest.toml": settings, "a.md": suite });
    const results = async (execute, order) =>
      (await work.runSteps({ config: { checkers: [checker] }, execute, order })).tests;
    // The folder is new, so the cache holds nothing for it. What the first tests leave there, the others meet in another order.
    const alone = await results({ isolate: true });
    const shared = await results({ maxWorkers: 1 }, { shuffle: SEED });
    const text = (one) => suite.split(/^(?=## )/m)[Number(one.name.split(" - ")[1])];
    for (const [index, one] of alone.entries()) expect(shared[index], text(one)).toEqual(one);
    expect(alone.filter(({ failures }) => failures.some(({ kind }) => kind === "unexpected")).length).toBeGreaterThan(
      0,
    );
    // mypy itself refuses a package whose name is no identifier.
    const broken = failures({ tests: alone }).filter(({ kind }) => /crash|timeout|configuration/.test(kind));
    expect(broken.filter(({ message }) => !message.includes("not a valid Python package name"))).toEqual([]);
  },
  COUNT > 0 ? 3_600_000 : undefined,
);
