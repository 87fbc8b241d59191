import path from "node:path";
import { expect, test } from "vitest";
import { findMdtest } from "../../editors/vscode/src/find.js";
import { folder, POSIX } from "../harness.js";

const inEnvironment = (name, program) => (POSIX ? `${name}/bin/${program}` : `${name}/Scripts/${program}.exe`);

test("the VS Code extension prefers the project's own mdtest, and activates its environment", () => {
  const work = folder();
  const onPath = inEnvironment("global", "mdtest");
  const env = { PATH: path.dirname(work.path(onPath)), VIRTUAL_ENV: work.path("active") };
  const find = (configured = []) =>
    findMdtest(work.cwd, work.path(inEnvironment("selected", "python")), configured, env);
  expect(find()).toBeUndefined();

  const places = [
    onPath,
    "node_modules/mdtest/dist/cli.js",
    ...["active", "venv", ".venv", "selected"].map((name) => inEnvironment(name, "mdtest")),
  ];
  for (const place of places) {
    work.write(place, "");
    expect(find().command.at(-1)).toBe(work.path(place));
  }
  work.write("selected/pyvenv.cfg", "");
  expect(find(["uv", "run", "mdtest"])).toEqual({
    command: ["uv", "run", "mdtest"],
    env: {
      VIRTUAL_ENV: work.path("selected"),
      PATH: `${path.dirname(work.path(places.at(-1)))}${path.delimiter}${env.PATH}`,
    },
  });
});
