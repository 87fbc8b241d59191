import { mkdirSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { ROOT, uv } from "./harness.js";

/** Writes a wheel with these files into a folder, and returns its path. */
export async function buildWheel(place, name, version, files, ...requirements) {
  mkdirSync(place, { recursive: true });
  const script = path.join(ROOT, "tests/runner/provide/wheel.py");
  const { executable } = await uv.python();
  await execa(executable, ["-I", "-S", script, place, name, version, JSON.stringify(files), ...requirements]);
  return path.join(place, `${name.replaceAll("-", "_")}-${version}-py3-none-any.whl`);
}
