import { expect, test } from "vitest";
import { describeOrigin } from "../../../runner/provide/project/origin.js";
import { originsFor, readOrigins } from "../../../runner/provide/project/origins.js";
import { withoutCredentials } from "../../../runner/provide/sources/credentials.js";
import { displayPath } from "../../../runner/text/paths.js";
import { folder } from "../../harness.js";

const GIT = "https://git.test/our/six.git";
const INDEX = "https://index.test/simple";
const FORK = { "fork/pyproject.toml": 'project.name = "six"' };
const pyproject = (text) => ({ "pyproject.toml": `project.name = "boxes"\n${text}` });
const locked = (name, text) => ({ [name]: `[[package]]\nname = "six"\nversion = "1"\n${text}` });

function sourceOfSix(files, inside = ".") {
  const work = folder({ ...FORK, ...pyproject(""), ...files });
  const origin = readOrigins(work.path(inside)).origins.get("six");
  if (origin?.kind === "folder") return displayPath(origin.folder, work.cwd);
  return origin?.kind === "index" ? origin.pins.map(({ index }) => index.url).join() : origin?.location;
}

test.each([
  [pyproject(`tool.uv.sources.Six = { git = "${GIT}" }`), GIT],
  [pyproject(`tool.uv.sources.six = [{ index = "a", marker = "x" }, { url = "${GIT}", marker = "y" }]`), GIT],
  [pyproject('tool.uv.sources.six = { path = "fork", editable = true }'), "fork"],
  [pyproject('tool.uv.sources.six = { path = "gone" }'), "gone"],
  [pyproject("tool.uv.sources.six = { workspace = true }"), "the workspace"],
  [pyproject('tool.uv.workspace.members = ["f*"]'), "fork"],
  [pyproject(`tool.uv = { sources.six.index = "a", index = [{ name = "a", url = "${INDEX}" }] }`), INDEX],
  [pyproject(`tool.uv.override-dependencies = ["six @ git+${GIT}"]`), `git+${GIT}`],
  [pyproject(`project.dependencies = ["six[a] @ git+${GIT}@v1 ; os_name == 'nt'"]`), `git+${GIT}@v1`],
  [pyproject('project.optional-dependencies.a = ["six @ {root:uri}/fork"]'), "fork"],
  [pyproject(`dependency-groups.dev = ["six@git+${GIT}"]`), `git+${GIT}`],
  [pyproject(`tool.poetry.group.a.dependencies.six = { git = "${GIT}", optional = true }`), GIT],
  [pyproject(`tool.poetry = { dependencies.six.source = "a", source = [{ name = "a", url = "${INDEX}" }] }`), INDEX],
  [pyproject(`tool.pdm.dev-dependencies.a = ["-e file:///$\{PROJECT_ROOT}/fork#egg=six"]`), "fork"],
  [pyproject(`tool.pdm.resolution.overrides.six = "${GIT}"`), GIT],
  [
    pyproject(`project.dependencies = ["six"]\ntool.pdm.source = [{ url = "${INDEX}", include_packages = ["s*"] }]`),
    INDEX,
  ],
  [pyproject(`tool.pixi.pypi-dependencies.six = { git = "${GIT}" }`), GIT],
  [{ "pixi.toml": `pypi-dependencies.six = { index = "${INDEX}" }` }, INDEX],
  [{ Pipfile: `dev-packages.six = { git = "${GIT}" }` }, GIT],
  [{ Pipfile: `source = [{ name = "a", url = "${INDEX}" }]\npackages.six = { index = "a" }` }, INDEX],
  [{ "setup.cfg": `[options]\ninstall_requires =\n  six @ git+${GIT}` }, `git+${GIT}`],
  [{ "setup.py": `setup(dependency_links=["git+${GIT}#egg=six-1.0"])` }, `git+${GIT}#egg=six-1.0`],
  [{ "requirements.txt": "-e ./fork[a]  # ours" }, "fork"],
  [{ "requirements.txt": "-c pins/a.txt\nsix", "pins/a.txt": `git+${GIT}@feature/a` }, `git+${GIT}@feature/a`],
  [
    { "requirements/test.in": "https://git.test/our/six/archive/main.zip" },
    "https://git.test/our/six/archive/main.zip",
  ],
  [{ "requirements-dev.txt": "wheels/six-1.0-py3-none-any.whl" }, "wheels/six-1.0-py3-none-any.whl"],
  [{ "requirements-dev.txt": `--index-url ${INDEX}\nsix==1 \\\n  --hash=sha256:0` }, INDEX],
  [{ "tox.ini": `[testenv]\ndeps =\n  six @ git+${GIT}` }, `git+${GIT}`],
  [locked("uv.lock", `source = { git = "${GIT}" }`), GIT],
  [locked("uv.lock", 'source = { editable = "fork" }'), "fork"],
  [locked("uv.lock", `source = { registry = "${INDEX}" }\nwheels = [\n    { url = "a" },\n]`), INDEX],
  [locked("poetry.lock", `source = { type = "legacy", url = "${INDEX}" }`), INDEX],
  [locked("poetry.lock", 'source = { type = "directory", url = "fork" }'), "fork"],
  [locked("pdm.lock", `git = "${GIT}"`), GIT],
  [{ "pylock.toml": `packages = [{ name = "six", vcs.url = "${GIT}" }]` }, GIT],
  [
    { ...pyproject('tool.uv.sources.a.path = "a"'), "a/pyproject.toml": 'tool.uv.sources.six.path = "../fork"' },
    "fork",
  ],
])("%j gives an origin", (files, source) => {
  expect(sourceOfSix(files)).toBe(source);
});

test.each([
  pyproject('project.dependencies = ["six>=1"]'),
  pyproject(`dependency-groups.upstream = ["six @ git+${GIT}"]`),
  pyproject('tool.poetry = { dependencies.six.source = "pypi", source = [{ name = "PyPI" }] }'),
  { "requirements-nightly.txt": `git+${GIT}` },
  { "requirements.txt": `# git+${GIT}\n-i https://pypi.org/simple\nsix\n-e .` },
  { "tox.ini": `[testenv]\ndeps =\n  main: git+${GIT}` },
  locked("uv.lock", 'source = { registry = "https://pypi.org/simple" }'),
])("%j gives none", (files) => {
  expect(sourceOfSix(files)).toBeUndefined();
});

test("tox's references to other sections and to variables are no packages", () => {
  const { cwd } = folder({ "tox.ini": "[testenv]\ndeps = {[base]deps}\n  {env:MORE:}" });
  expect([...readOrigins(cwd).origins.keys()]).toEqual([]);
});

test("a member of a workspace has the root's sources, unless it has its own", () => {
  const root = pyproject(
    `[tool.uv]\nworkspace = { members = ["*"], exclude = ["fork", "c"] }\nsources.six.git = "${GIT}"`,
  );
  const files = {
    ...root,
    "a/pyproject.toml": 'project.name = "a"',
    "b/pyproject.toml": 'project.name = "b"\ntool.uv.sources.six.path = "../fork"',
    "c/pyproject.toml": 'project.name = "c"',
    "a/tests/mdtest.toml": "",
  };
  expect(["a/tests", "b", "c"].map((inside) => sourceOfSix(files, inside))).toEqual([GIT, "fork", undefined]);
});

test("a config file outside any project follows the projects in its `paths`", () => {
  const work = folder({ "lib/pyproject.toml": `project.name = "boxes"\ntool.uv.sources.six.git = "${GIT}"` });
  expect(originsFor(work.cwd, [work.path("lib/src")]).origins.get("six")).toMatchObject({ location: GIT });
});

test("a malformed file matters only for the packages that it mentions", () => {
  const { origins } = readOrigins(folder(locked("uv.lock", `<<<<<<< HEAD\nsource = { git = "${GIT}" }`)).cwd);
  expect(origins.get("attrs")).toBeUndefined();
  expect(describeOrigin(origins.get("six"))).toMatch(/uv\.lock may say where `six` comes from.*line 4: invalid TOML/);
});

test.each([
  ["git+https://token@git.test/a.git@v1", "git+https://git.test/a.git@v1"],
  ["for url (http://me:p@ss@index.test:80/a/?sig=1) now", "for url (http://index.test:80/a/) now"],
  ['url = "http://me:pa/ss@index.test/a"', 'url = "http://index.test/a"'],
  ["https://me:a-long-token-that-was-cut…", "https://…"],
  ["https://index.test:8080/a@b", "https://index.test:8080/a@b"],
])("%s is shown as %s", (text, shown) => {
  expect(withoutCredentials(text)).toBe(shown);
});
