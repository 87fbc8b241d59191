import { readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { bundledComponents, licenseExpression, noticesText } from "../scripts/licenses.js";
import { folder, ROOT } from "./harness.js";

const described = (name, license) => JSON.stringify({ name, version: "1.0.0", license });

// Building either package fails unless package.json names the licences of all that is bundled.
test("the wheel declares the same licences as the npm package", () => {
  expect(parse(readFileSync(path.join(ROOT, "pyproject.toml"), "utf8")).project.license).toBe(manifest.license);
});

test("each bundled package gives its licence and all its notices, and one that has none is refused", () => {
  const work = folder({
    "node_modules/@a/b/package.json": described("@a/b", "ISC OR Zlib"),
    "node_modules/@a/b/LICENSE": "first",
    "node_modules/@a/b/node_modules/c/package.json": described("c", "Apache-2.0"),
    "node_modules/@a/b/node_modules/c/License.txt": "second",
    "node_modules/@a/b/node_modules/c/NOTICE": "third",
    "node_modules/bare/package.json": described("bare", "MIT"),
  });
  const components = bundledComponents(work.cwd, [
    "a.ts",
    "node_modules/@a/b/x.js",
    "node_modules/@a/b/node_modules/c/y.js",
  ]);
  expect(licenseExpression(components)).toBe("MIT AND (ISC OR Zlib) AND Apache-2.0");
  expect(noticesText(components)).toMatch(/@a\/b 1\.0\.0.*first.*c 1\.0\.0.*second.*third/s);
  expect(() => bundledComponents(work.cwd, ["node_modules/bare/index.js"])).toThrow("bare cannot be bundled");
});
