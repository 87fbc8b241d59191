// A manual of generated pages, in each format.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { race } from "./measure.js";
import { ours } from "./subjects.js";

const PAGES = 60;
const EXAMPLES = 8;

/**
 * @param {string} folder
 * @param {number} count
 * @returns {import("./measure.js").Subject} a run of so many pages, each with an included file
 */
function manualOf(folder, count) {
  mkdirSync(path.join(folder, "code"), { recursive: true });
  for (let page = 0; page < count; page++) {
    const examples = Array.from({ length: EXAMPLES }, (_, index) => [
      `def scale_${page}(size: int) -> int:`,
      `    return size * ${index}`,
      `size = scale_${page}(${index})`,
    ]);
    const rst = examples.map((lines) => `Then::\n\n    ${lines.join("\n    ")}\n\n>>> size + 1\n`);
    const markdown = examples.map((lines) => `\`\`\`python\n${lines.join("\n")}\n\`\`\`\n`);
    const [ending, blocks] =
      page % 2 === 0
        ? ["rst", [...rst, `.. literalinclude:: code/file_${page}.py\n`]]
        : ["md", [...markdown, `{* code/file_${page}.py *}\n`]];
    writeFileSync(path.join(folder, `page_${page}.${ending}`), blocks.join("\n"));
    writeFileSync(path.join(folder, `code/file_${page}.py`), `import math\n\nprint(math.sqrt(${page}))\n`);
  }
  return { ...ours(["run", ".", "--preset", "docs"], new RegExp(`${count} passed, 0 failed`)), cwd: folder };
}

/** @type {import("./subjects.js").Workload} */
export async function manual(folder) {
  const subjects = [10 * PAGES, PAGES].map((count) => manualOf(path.join(folder, String(count)), count));
  const [ten = 0, one = 0] = race(3, ...subjects);
  return [{ work: `A manual of ${10 * PAGES} pages, beside one of ${PAGES}`, ours: ten, theirs: one }];
}
