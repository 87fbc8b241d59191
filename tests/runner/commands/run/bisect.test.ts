import fc from "fast-check";
import { expect, test } from "vitest";
import { search } from "../../../../runner/commands/run/bisect/search.js";
import { fakeTy, folder, py, section } from "../../../harness.js";
import { ownCache, packageIndex } from "../../../wheels.js";

test("the search finds each change in log2(N) + 2 runs, and a release that tells nothing is never the answer", async () => {
  const histories = fc.integer({ min: 2, max: 200 }).chain((count) =>
    fc.record({
      count: fc.constant(count),
      tests: fc.array(fc.record({ first: fc.integer({ min: 1, max: count - 1 }), passesBefore: fc.boolean() }), {
        minLength: 1,
        maxLength: 4,
      }),
      broken: fc
        .uniqueArray(fc.integer({ min: 1, max: count }), { maxLength: 3 })
        .map((all) => all.filter((index) => index < count - 1)),
    }),
  );
  await fc.assert(
    fc.asyncProperty(histories, async ({ count, tests, broken }) => {
      const tried = new Set();
      const findings = await search(count, tests, async (index, own) => {
        tried.add(index);
        return new Map(
          own.map((one) => [one, broken.includes(index) ? undefined : index < one.first === one.passesBefore]),
        );
      });
      const usable = Array.from({ length: count }, (_, index) => index).filter((index) => !broken.includes(index));
      for (const { first, passesBefore } of tests) {
        const expected = {
          kind: "changes",
          last: usable.findLast((index) => index < first),
          first: usable.find((index) => index >= first),
          passesBefore,
        };
        expect([...findings.values()]).toContainEqual(expected);
      }
      const changes = new Set(tests.map(({ first }) => first)).size;
      if (broken.length === 0) expect(tried.size).toBeLessThanOrEqual(changes * Math.ceil(Math.log2(count - 1)) + 2);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("it finds a change in either direction, steps over bad releases, and writes nothing", async () => {
  const index = await packageIndex();
  const releases = {
    "1.0": ["size: int"],
    "2.0": ["size: int"],
    "3.0": ["size: int\nnew: int"],
    "4.0": ["size: bytes", { isYanked: true }],
    "5.0": ["size: str\nnew: int", { needs: ["nowhere"] }],
    "6.0": ["size: str\nnew: int"],
    "7.0": ["size: str\nnew: int"],
  };
  await Promise.all(Object.entries(releases).map(([version, rest]) => index.publish("shapes", version, ...rest)));
  const work = folder({
    "mdtest.toml": 'project.dependencies = ["shapes"]',
    "a.md": [
      section("Size", py("import shapes\nreveal_type(shapes.size)  # revealed: int")),
      section("New", py("from shapes import new")),
      section("Steady", py("import shapes")),
    ].join(""),
  });
  const env = { ...index.env, ...ownCache() };
  const { exitCode, stdout, all } = await work.cli(["--bisect", "shapes@.."], { env });
  expect([exitCode, work.list(), all.includes("secret")]).toEqual([0, ["a.md", "mdtest.toml"], false]);
  expect(stdout.replace(/(?<=cannot install shapes==5.0).*/, "")).toMatchInlineSnapshot(`
    "1 test fails with shapes 2.0 and passes with 3.0
      a.md:8  a.md - New  [ty]
        - line 11: error[missing-module-member]: Module \`shapes\` has no member \`new\`
        Repeat: mdtest a.md:8 -c ty --bisect shapes@2.0..3.0

    1 test passes with shapes 3.0 and fails with 6.0
    The change may also be in 5.0, which could not be tested.
      a.md:1  a.md - Size  [ty]
        - line 5: info[revealed-type]: Revealed type: \`int\`
        + line 5: info[revealed-type]: Revealed type: \`str\`
        Repeat: mdtest a.md:1 -c ty --bisect shapes@3.0..6.0

    Both ends agree: 1 test passes with shapes 1.0 and with 7.0
      a.md:14  a.md - Steady  [ty]

    Stepped over shapes 4.0 (yanked)
    Stepped over shapes 5.0: cannot install shapes==5.0"
  `);
  const repeated = await work.cli(/Repeat: mdtest (.*)/.exec(stdout)[1].split(" "), { env });
  expect(repeated.stdout).toContain("1 test fails with shapes 2.0 and passes with 3.0");
});

test.each([
  ["ty@1..2..3", "is not a range of releases"],
  ["ty@1.5.0..0.0.74", "has no release in your package index"],
  ["nowhere-such-package", "has no release in your package index"],
])("--bisect %s is an error", async (range, message) => {
  const { env } = await packageIndex();
  expect(await folder({ "a.md": py("x = 1") }).cli(["--bisect", range], { env })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
});

test("a checker that crashes on every release gives no answer", async () => {
  const index = await packageIndex();
  await Promise.all(["1.0", "2.0"].map((version) => index.publish("shapes", version, "")));
  const work = folder({ "a.md": py("import shapes"), "fake.cjs": await fakeTy('crash("boom")') });
  const { exitCode, stdout } = await work.cli(["--bisect", "shapes", "-c", "ty=./fake.cjs"], {
    env: { ...index.env, ...ownCache() },
  });
  expect([exitCode, stdout]).toEqual([2, expect.stringContaining("1 test could not be run on two releases")]);
});
