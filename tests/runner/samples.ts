// Two small suites, with one test that fails.

import { py, section } from "../harness.js";

export const GOOD = py("reveal_type(1)  # revealed: Literal[1]");
export const BAD = py("reveal_type(1)  # revealed: int");
export const FILES = {
  "narrowing/assert.md": `# Narrowing\n\n${section("Plain", GOOD)}${section("With a message", BAD)}`,
  "import.md": section("Import", GOOD),
};
export const names = ({ stdout }) => JSON.parse(stdout).tests.map(({ name }) => name.split(" - ").at(-1));
