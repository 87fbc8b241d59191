import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { MEMO_CACHE } from "../../../runner/system/memo.js";
import { folder, py, uv } from "../../harness.js";

test("a cached plan gives the verdict of a new one, and a damaged one is not used", async () => {
  const mark = `unreached_${Date.now()}`;
  const code = `from typing_extensions import assert_type\ndef ${mark}(size: int) -> None:\n    return\n    assert_type(size, str)`;
  const work = folder({ "a.md": py(code) });
  const plans = path.join(uv.cache, MEMO_CACHE);
  const verdict = async () => JSON.parse((await work.cli(["a.md", "--reporter", "json"])).stdout).tests[0].failures;
  const started = Date.now();
  const first = await verdict();
  expect(first).toHaveLength(1);
  expect(await verdict()).toEqual(first);
  const written = readdirSync(plans)
    .map((name) => path.join(plans, name))
    .filter(
      (entry) => statSync(entry).mtimeMs >= started && readFileSync(entry, "utf8").includes('"assert_type","line":4}'),
    );
  expect(written).not.toEqual([]);
  for (const entry of written) {
    const seal = readFileSync(entry).subarray(0, 32);
    writeFileSync(entry, Buffer.concat([seal, Buffer.from('{"needs":[],"inBlocks":[]}')]));
  }
  expect(await verdict()).toEqual(first);
});
