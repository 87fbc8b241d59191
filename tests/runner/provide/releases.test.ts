import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { folder, py, uv } from "../../harness.js";
import { ownCache, packageIndex } from "../../wheels.js";

const uses = (type) => py(`import shapes\nreveal_type(shapes.size)  # revealed: ${type}`);

/** A project whose index has `shapes` 1.0 with an `int`, and 2.0 with a `str`. */
async function project(files) {
  const [work, index, cache] = [folder(files), await packageIndex(), ownCache()];
  const hashes = [await index.publish("shapes", "1.0", "size: int"), await index.publish("shapes", "2.0", "size: str")];
  const cli = async (args = [], env = {}) => {
    const result = await work.cli(args, { env: { ...index.env, ...cache, ...env } });
    expect(result.all).not.toContain("secret");
    return result;
  };
  return { ...work, index, hashes, cli };
}

const uvLock = (version, hash) =>
  `version = 1\n[[package]]\nname = "ty"\nversion = "1.5.0"\nsource.registry = "https://pypi.org/simple"\n[[package]]\nname = "shapes"\nversion = "${version}"\nsource.registry = "https://pypi.org/simple"\nwheels = [{ hash = "sha256:${hash}" }]\n`;
const pylock = (version, hash) =>
  `lock-version = "1.0"\n[[packages]]\nname = "ty"\nversion = "1.5.0"\n[[packages]]\nname = "shapes"\nversion = "${version}"\nwheels = [{ hashes.sha256 = "${hash}" }]\n`;

test.each([
  ["uv.lock", uvLock],
  ["pylock.toml", pylock],
])("the checker and the dependencies follow %s, and need no other lock", async (name, lockOf) => {
  const work = await project({
    "mdtest.toml": 'checkers = ["ty@project"]\nproject.dependencies = ["shapes"]',
    "a.md": uses("int"),
  });
  expect((await work.cli()).stderr).toContain("does not pin one version of ty");
  work.write(name, lockOf("1.0", work.hashes[0]));
  expect(await work.cli([], { CI: "1" })).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("ty 1.5.0") });
  work.write(name, lockOf("2.0", work.hashes[1]));
  expect((await work.cli()).stdout).toContain("revealed `str`");
  work.write(name, lockOf("2.0", work.hashes[0]));
  expect((await work.cli()).stdout).toContain("Hash mismatch");
  expect(existsSync(work.path("mdtest.lock"))).toBe(false);
});

test("a package that the project does not lock gets a lock that agrees with the project's", async () => {
  const work = await project({
    "mdtest.toml": 'checkers = ["ty@project"]\nproject.dependencies = ["user"]',
    "a.md": uses("int"),
  });
  await work.index.publish("user", "1.0", "", { needs: ["shapes"] });
  work.write("uv.lock", uvLock("1.0", work.hashes[0]));
  expect((await work.cli()).exitCode).toBe(0);
  work.write("uv.lock", uvLock("2.0", work.hashes[1]));
  expect((await work.cli([], { CI: "1" })).stdout).toContain("mdtest.lock is out of date");
});

test("init follows a pin, also in a project without type tests", async () => {
  const work = folder({
    "pyproject.toml": '[project]\nname = "boxes"\n[dependency-groups]\ndev = ["ty==1.5.0"]',
    "boxes.py": "",
  });
  expect((await work.cli(["init", "-c", "ty"])).exitCode).toBe(0);
  expect(work.read("mdtest.toml")).toContain('checkers = ["ty@project"]');
});

test("the latest release comes from the index, and never from a cache", async () => {
  const work = await project({ "a.md": py("len(1)") });
  await Promise.all(["0.0.74", "1.5.0"].map((version) => work.index.publish("ty", version, "")));
  await work.index.publish("ty", "1.6.0", "", { isYanked: true });
  expect((await work.cli(["-c", "ty@latest"])).stdout).toContain("Rerun:  mdtest a.md:1 -c ty@1.5.0");
  work.index.stop();
  for (const env of [{}, { UV_OFFLINE: "1" }])
    expect(await work.cli(["-c", "ty@latest"], env)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("cannot find the latest release"),
    });
});

test("--resolution chooses anew, says what it chose, and changes no lock", async () => {
  const work = await project({ "mdtest.toml": 'project.dependencies = ["shapes>=1"]', "a.md": uses("str") });
  expect((await work.cli()).exitCode).toBe(0);
  const locked = work.read("mdtest.lock");
  await work.index.publish("shapes", "3.0", "size: bytes");
  for (const [which, version] of [
    ["lowest", "1.0"],
    ["highest", "3.0"],
  ])
    expect(await work.cli(["--resolution", which], { CI: "1" })).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining(`The ${which} versions for Python 3.10: shapes ${version}`),
    });
  expect(work.read("mdtest.lock")).toBe(locked);
  const idle = await folder({ "a.md": py("x = 1") }).cli(["--resolution", "lowest"]);
  expect(idle).toMatchObject({ exitCode: 1, all: expect.stringContaining("nothing to resolve") });
});

test("a lock names the version that it lacks, and the advice adds it", async () => {
  const work = await project({ "mdtest.toml": 'project.dependencies = ["shapes"]', "a.md": uses("str") });
  await work.cli();
  await work.index.publish("shapes", "3.0", "size: bytes");
  const { stdout } = await work.cli(["--python-version", "3.12"], { CI: "1" });
  expect(stdout).toContain("mdtest.lock has no entry for Python 3.12 on linux");
  expect((await work.cli(/`mdtest (.*?)`/.exec(stdout)[1].split(" "))).exitCode).toBe(0);
  expect((await work.cli(["--python-version", "3.10,3.12"], { CI: "1" })).stdout).toContain("2 passed");
});

test("a lock for the active environment serves the Pythons of other machines", async () => {
  const work = await project({
    "pyproject.toml": '[project]\nname = "boxes"\nrequires-python = ">=3.10"',
    "mdtest.toml": 'python = "active"\nproject.dependencies = ["user"]',
    "a.md": py("import user"),
  });
  await work.index.publish("user", "1.0", "", { needs: ['shapes; python_version < "3.12"'] });
  const env = { VIRTUAL_ENV: folder().cwd };
  await uv.run(["venv", "--allow-existing", "--python", (await uv.python()).executable, env.VIRTUAL_ENV]);
  const { version } = await uv.python();
  expect((await work.cli([], env)).exitCode).toBe(0);
  const locked = work.read("mdtest.lock");
  expect(new Set(locked.match(/(?<=python-version = ")[\d.]+/g))).toEqual(new Set(["3.10", version]));
  const fromElsewhere = locked.replace(`"${version}"`, '"3.30"');
  work.write("mdtest.lock", fromElsewhere);
  expect([(await work.cli([], { CI: "1", ...env })).exitCode, work.read("mdtest.lock")]).toEqual([0, fromElsewhere]);
});

test("--python-version picks among the configured versions, and leaves a section its own", async () => {
  const work = folder({
    "mdtest.toml": 'environment.python-version = ["3.10", "3.12"]',
    "a.md":
      "## A\n\n```py only=python<3.11\nx = 1\n```\n\n```py\nx = 2\n```\n\n## B\n\n```toml\nenvironment.python-version = '3.13'\n```\n\n```py\nx = 1\n```\n",
  });
  const { tests } = JSON.parse(
    (await work.cli(["--python-version", "3.12", "--python-version", "3.14", "--reporter", "json"])).stdout,
  );
  expect(tests.map(({ pythonVersion, status }) => `${pythonVersion} ${status}`)).toEqual([
    "3.12 passed",
    "3.14 passed",
    "3.13 passed",
  ]);
});

test.each(["ty", "mypy", "pyright"])(
  "--python-version overrides the version in the config file of %s",
  async (checker) => {
    const work = folder({
      "pyproject.toml":
        '[tool.mypy]\npython_version = "3.10"\n[tool.pyright]\npythonVersion = "3.10"\n[tool.ty.environment]\npython-version = "3.10"',
      "a.py": "from typing import assert_type\nassert_type(input(), str)\n",
    });
    const status = async (...flags) => (await work.cli(["a.py", "-c", checker, ...flags])).exitCode;
    expect([await status(), await status("--python-version", "3.11")]).toEqual([1, 0]);
  },
);
