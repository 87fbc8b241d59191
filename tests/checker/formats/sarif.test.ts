import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { fromSarif } from "../../../checker/formats/sarif.js";
import { folder } from "../../harness.js";

function read(result, run = {}) {
  const root = folder({ "src/a b.py": "" }).cwd;
  const locations = [{ physicalLocation: { artifactLocation: result.at ?? { uri: "src/a%20b.py" } } }];
  const originalUriBaseIds = { TOP: { uri: `${pathToFileURL(root)}/` }, SRC: { uri: "src/", uriBaseId: "TOP" } };
  const runs = [{ originalUriBaseIds, ...run, results: [{ message: { text: "m" }, locations, ...result }] }];
  return fromSarif({ runs }, { root, files: [{ path: "/src/a b.py", content: "" }] });
}

test.each([[{ uri: "a%20b.py", uriBaseId: "SRC" }], [{ uri: "src/a%20b.py", uriBaseId: "OPEN" }], [{ index: 0 }]])(
  "a file is found at %j",
  (at) => {
    const artifacts = [{ location: { uri: "a%20b.py", uriBaseId: "SRC" } }];
    expect(read({ at }, { artifacts })).toMatchObject([{ path: "/src/a b.py" }]);
  },
);

test("a rule gives the code, the level and the message's template", () => {
  const rules = [{ id: "R", defaultConfiguration: { level: "error" }, messageStrings: { a: { text: "{{{1}}} {0}" } } }];
  expect(
    read({ ruleIndex: 0, message: { id: "a", arguments: ["x", "y"] } }, { tool: { driver: { rules } } }),
  ).toMatchObject([{ code: "R", severity: "error", message: "{y} x" }]);
  expect(() => read({ message: { id: "missing" } })).toThrow();
});

test.each([
  [[], 1],
  [[{}], 0],
  [[{ status: "accepted" }], 0],
  [[{ status: "rejected" }], 1],
  [[{ status: "underReview" }], 1],
])("with the suppressions %j there are %i findings", (suppressions, count) => {
  expect(read({ suppressions })).toHaveLength(count);
});
