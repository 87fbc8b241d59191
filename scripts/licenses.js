// Collects the licences of everything that goes into the bundle.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** @typedef {{ title: string, license: string, text: string }} Component */

const NOTICE_FILE = /^(?:licen[cs]e|copying|notice|third-?party-?notices)/i;
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

/**
 * The standard text, for a package that declares this licence and ships no file with it.
 * @param {string} author
 * @returns {string}
 */
function mitLicense(author) {
  const own = readFileSync(new URL("../LICENSE", import.meta.url), "utf8");
  return own.replace(/^Copyright .*$/m, () => `Copyright (c) ${author}`).trim();
}

/**
 * @param {string} folder
 * @returns {Component}
 */
function packageComponent(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => NOTICE_FILE.test(file));
  if (files.length === 0 && license === "MIT" && typeof author === "string")
    return { title: `${name} ${version}`, license, text: mitLicense(author) };
  if (typeof license !== "string" || files.length === 0)
    throw new Error(`${name} cannot be bundled: it needs both a licence file and a \`license\` in its package.json`);
  const text = files.sort().map((file) => readFileSync(path.join(folder, file), "utf8").trim());
  return { title: `${name} ${version}`, license, text: text.join("\n\n") };
}

/**
 * Reads the section about one file from a NOTICE that covers hundreds.
 * @param {string} folder
 * @param {string} file
 * @returns {Component[]} nothing if the file's authors ask for no notice
 */
function noticeSection(folder, file) {
  return readFileSync(path.join(folder, "NOTICE"), "utf8")
    .split(/^={80,}\r?\n/m)
    .filter((section) => /^Files: +(.*)/.exec(section)?.[1]?.split(", ").includes(file))
    .map((section) => ({
      title: `${file} from ${path.basename(folder)}`,
      license: /^SPDX: +(.*)/m.exec(section)?.[1] ?? "unknown",
      text: section.replace(/^Files:.*/, "").trim(),
    }));
}

/**
 * Shiki's packages contain other people's grammars, themes and regex engine without their notices. Those are read from
 * the packages that Shiki is built from, which are development dependencies for that reason alone.
 * @param {string} modules the node_modules folder
 * @param {string} input
 * @returns {Component[]}
 */
function embeddedIn(modules, input) {
  const [, kind, name] = /@shikijs\/(langs|themes|engine-oniguruma)\/dist\/(.+)\.mjs$/.exec(input) ?? [];
  if (kind === "langs") return noticeSection(path.join(modules, "tm-grammars"), `${name}.json`);
  if (kind === "themes") return noticeSection(path.join(modules, "tm-themes"), `${name}.json`);
  if (kind === undefined) return [];
  // Its NOTICES.txt has the licence of Oniguruma itself.
  const wrapper = packageComponent(path.join(modules, "vscode-oniguruma"));
  return [{ ...wrapper, license: `${wrapper.license} AND BSD-2-Clause` }];
}

/**
 * @param {string} root
 * @param {readonly string[]} inputs the bundled files, from `root` and with `/`
 * @returns {Component[]}
 */
export function bundledComponents(root, inputs) {
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input) ?? []));
  const components = [
    ...[...folders].map((folder) => packageComponent(path.join(root, folder))),
    ...inputs.flatMap((input) => embeddedIn(path.join(root, "node_modules"), input)),
  ];
  const byTitle = new Map(components.map((component) => [component.title, component]));
  return [...byTitle.values()].sort((a, b) => (a.title < b.title ? -1 : 1));
}

/**
 * @param {readonly Component[]} components
 * @returns {string} the SPDX expression for mdtest's own MIT licence together with theirs
 */
export function licenseExpression(components) {
  const terms = components.flatMap(({ license }) =>
    license.includes(" OR ") ? license.replace(/^(?!\()(.*)$/, "($1)") : license.replace(/[()]/g, "").split(" AND "),
  );
  return [...new Set(["MIT", ...terms.sort()])].join(" AND ");
}

/**
 * @param {readonly Component[]} components
 * @returns {string}
 */
export function noticesText(components) {
  const sections = components.map(({ title, license, text }) => `${title} (${license})\n\n${text}\n`);
  const introduction =
    "mdtest's own code is under the MIT licence in LICENSE. It is bundled with the software below.\n";
  return [introduction, ...sections].join(`\n${"-".repeat(80)}\n`);
}
