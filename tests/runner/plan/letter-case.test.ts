import { renameSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { asSpelledOnDisk } from "../../../runner/plan/letter-case.js";
import { replaceInFs } from "../../file-system.js";
import { expectPassed, folder, py } from "../../harness.js";

/** As on Windows and macOS, `Suites/Lists.md` can then be opened under any letter case. */
function ignoreCase() {
  const real = (file) => (typeof file === "string" ? file.replace(/suites.lists\.md$/i, "Suites/Lists.md") : file);
  for (const name of ["existsSync", "statSync", "readFileSync"])
    replaceInFs(
      name,
      (original) =>
        (file, ...rest) =>
          original(real(file), ...rest),
    );
}

const SUITE = `<!-- snapshot-diagnostics -->\n\n${py("nope  # error")}`;

test("a path gets the letter case that it has on disk", () => {
  const work = folder({ "Suites/Lists.md": "", "other/a.md": "" });
  const spelled = (file) => path.relative(work.cwd, asSpelledOnDisk(work.path("other"), work.path(file)));
  expect(["SUITES/lists.MD", "suites/New.md", "other"].map(spelled)).toEqual(
    ["Suites/Lists.md", "Suites/New.md", "other"].map(path.normalize),
  );
});

test("a suite that is named in another letter case keeps its name and its one snapshot", async () => {
  ignoreCase();
  const work = folder({ "Suites/Lists.md": SUITE });
  await work.run({ update: "all" });
  const report = await work.run({ filters: ["suites/lists.md"], update: "all" });
  expectPassed(report, 1);
  expect([report.tests[0].file, report.updates]).toEqual(["Suites/Lists.md", []]);
  expect(work.list("Suites/snapshots")).toHaveLength(1);
});

test("after a suite is renamed to another letter case, its old snapshot is replaced", async () => {
  ignoreCase();
  const work = folder({ "Suites/old.md": SUITE });
  await work.run({ update: "all" });
  const snapshot = `Suites/snapshots/${work.list("Suites/snapshots")[0]}`;
  work.write(snapshot, work.read(snapshot).replaceAll("old.md", "lists.md"));
  renameSync(work.path("Suites/old.md"), work.path("Suites/Lists.md"));
  await work.run({ update: "all" });
  expect(work.list("Suites/snapshots")).toEqual([expect.stringMatching(/^Lists\.md/)]);
});
