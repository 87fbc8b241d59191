import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { folder, ROOT, uv } from "./harness.js";

/** Writes a wheel with these files into a folder, and returns its path. */
export async function buildWheel(place, name, version, files, ...requirements) {
  mkdirSync(place, { recursive: true });
  const script = path.join(ROOT, "tests/runner/provide/wheel.py");
  const { executable } = await uv.python();
  await execa(executable, ["-I", "-S", script, place, name, version, JSON.stringify(files), ...requirements]);
  return path.join(place, `${name.replaceAll("-", "_")}-${version}-py3-none-any.whl`);
}

/** A package index on the loopback address that needs a password. `env` makes uv use it. */
export async function packageIndex() {
  const files = folder();
  const yanked = new Set();
  const hashOf = (name) =>
    createHash("sha256")
      .update(readFileSync(files.path(name)))
      .digest("hex");
  const server = createServer(({ url, headers }, response) => {
    if (headers.authorization !== `Basic ${btoa("me:secret")}`) return response.writeHead(401).end();
    const [, kind, name] = url.split("/");
    if (kind === "files") return response.end(readFileSync(files.path(name)));
    const own = files.list().filter((file) => file.startsWith(`${name.replaceAll("-", "_")}-`));
    const link = (file) =>
      `<a href="/files/${file}#sha256=${hashOf(file)}"${yanked.has(file) ? ' data-yanked=""' : ""}>${file}</a>`;
    response
      .writeHead(own.length > 0 ? 200 : 404, { "content-type": "text/html", "cache-control": "no-store" })
      .end(own.map(link).join(""));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  const env = {
    UV_DEFAULT_INDEX: `http://me:secret@127.0.0.1:${server.address().port}/simple`,
    UV_HTTP_RETRIES: "0",
    UV_CACHE_DIR: folder().cwd,
  };
  return {
    env,
    files,
    hashOf,
    stop,
    /** Returns the hash of the wheel. */
    async publish(name, version, code, { needs = [], isYanked = false } = {}) {
      const content = { [`${name}/__init__.py`]: code, [`${name}/py.typed`]: "" };
      const file = path.basename(await buildWheel(files.cwd, name, version, content, ...needs));
      if (isYanked) yanked.add(file);
      return hashOf(file);
    },
  };
}

/** A cache of its own for a test that installs packages, with links to the checkers that are there already. */
export function ownCache() {
  const { cwd } = folder();
  mkdirSync(path.join(cwd, "tools"));
  for (const tool of readdirSync(path.join(uv.cache, "tools")).filter((name) => !name.includes("partial")))
    symlinkSync(path.join(uv.cache, "tools", tool), path.join(cwd, "tools", tool), "junction");
  return { MDTEST_CACHE_DIR: cwd };
}
