// Makes the generated parts of docs/reference/ from the tables, the schema and the types that the code has.

import { readFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import ts from "typescript";
import { CATCH_ALLS, codeOf, standsForFamily } from "../checker/codes.js";
import { FAMILIES } from "../checker/families.js";
import { PRESETS } from "../checker/presets.js";
import { COMMANDS } from "../runner/cli/commands.js";
import { GROUPS, OPTIONS } from "../runner/cli/options.js";
import { unique } from "../runner/collections/collections.js";
import { SETTING_DOCS } from "../runner/config/documented.js";
import { schemaFor } from "../runner/config/schema.js";
import { DIRECTIVES } from "../runner/suite/directive-table.js";
import { ROOT } from "./harness.js";

const code = (text) => `\`${text}\``;
const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\``;
const entry = (...parts) => parts.filter(Boolean).join("\n\n");

/** Columns are aligned as the formatter would align them. */
function table(head, rows) {
  const cells = [head, ...rows].map((row) => row.map((cell) => cell.replaceAll("|", "\\|").replace(/\s+/g, " ")));
  const widths = head.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const [first, ...rest] = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column])));
  return [first, widths.map((width) => "-".repeat(width)), ...rest].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function commands() {
  const rows = Object.entries(COMMANDS).map(([name, { args, help }]) => [code(`${name} ${args}`), help]);
  return [table(["Command", "What it does"], rows)];
}

const sentences = (...parts) => parts.filter(Boolean).join(" ");
const labelled = (label, text) => text && text !== "none" && `${label}: ${text}.`;

function flags() {
  const cells = ({ flags, help, details, page, default: fallback }) => [
    page ? `[${code(flags)}](${page})` : code(flags),
    sentences(`${help}.`, details, labelled("Default", fallback)),
  ];
  return GROUPS.map((group) => {
    const own = Object.values(OPTIONS).filter((row) => row.group === group && !row.hidden);
    return entry(`### ${group}`, table(["Flag", "Meaning"], own.map(cells)));
  });
}

function typeOf({ def }, plural = false) {
  const s = plural ? "s" : "";
  const names = {
    optional: () => typeOf(def.innerType, plural),
    array: () => `list${s} of ${typeOf(def.element, true)}`,
    record: () => (def.valueType.def.type === "unknown" ? `table${s}` : `table${s} of ${typeOf(def.valueType, true)}`),
    object: () => `table${s}`,
    union: () => def.options.map((option) => typeOf(option, plural)).join(" or "),
    enum: () =>
      Object.values(def.entries)
        .map((value) => code(`"${value}"`))
        .join(" or "),
  };
  return names[def.type]?.() ?? def.type + s;
}

/** Every setting below a schema, with its dotted key. */
export function settingsIn(schema, keys = []) {
  const doc = SETTING_DOCS.get(schema);
  if (doc) return [{ key: keys.join("."), schema, doc }];
  const { innerType, valueType, shape } = schema.def;
  if (innerType) return settingsIn(innerType, keys);
  if (valueType) return settingsIn(valueType, [...keys, "NAME"]);
  if (!shape) throw new Error(`the setting ${keys.join(".")} has no entry for the reference`);
  return Object.entries(shape).flatMap(([key, inner]) => settingsIn(inner, [...keys, key]));
}

function settings(place) {
  const inFence = settingsIn(schemaFor("fence", [])).map(({ key }) => key);
  const placeOf = (key) => (inFence.includes(key) ? "both" : key.startsWith("checker.") ? "checker" : "file");
  return settingsIn(schemaFor("file", []))
    .filter(({ key }) => placeOf(key) === place)
    .map(({ key, schema, doc }) =>
      entry(
        `### ${code(key)}`,
        // The example shows the type, unless there is a choice.
        sentences(
          doc.description,
          labelled("Type", typeOf(schema).includes(" or ") && typeOf(schema)),
          labelled("Default", doc.default),
        ),
        typeOf(schema) !== "boolean" && block("toml", doc.example),
      ),
    );
}

const presets = () =>
  Object.entries(PRESETS).map(([name, { settings }]) =>
    entry(`### Settings of ${code(name)}`, block("toml", stringify(settings).trim())),
  );

const directives = () =>
  Object.entries(DIRECTIVES).map(([name, { description, text, example }]) =>
    entry(`### ${code(name)}`, block("text", example), sentences(description, labelled("After the colon", text))),
  );

function field(member) {
  const name = member.name.getText();
  const description = member.jsDoc?.[0]?.comment;
  if (!description) throw new Error(`the report field ${name} needs a comment`);
  const type = member.type.getText().replaceAll("readonly ", "");
  return `- ${code(`${name}${member.questionToken ? "?" : ""}: ${type}`)} ${description}`.replace(/\s+/g, " ");
}

function fields(name) {
  const declarations = [
    "runner/report/report.ts",
    "runner/judge/result.ts",
    "runner/commands/diff/against/report.ts",
  ].flatMap((file) => [
    ...ts.createSourceFile(file, readFileSync(path.join(ROOT, file), "utf8"), ts.ScriptTarget.Latest, true).statements,
  ]);
  const { members } = declarations.find((one) => ts.isInterfaceDeclaration(one) && one.name.text === name);
  return [members.map(field).join("\n")];
}

/** One row for each of ty's codes. Catch-all codes are left out, since an assertion cannot use them. */
function codes() {
  const others = ["mypy", "pyright", "pyrefly"];
  const families = Object.values(FAMILIES);
  const codesOf = (members = []) =>
    members
      .filter(standsForFamily)
      .map(codeOf)
      .filter((one) => one && !CATCH_ALLS.has(one));
  const rowOf = (own, related) =>
    [own, ...others.map((name) => unique(related.flatMap((family) => codesOf(family[name]))))].map((list) =>
      list.map(code).join(", "),
    );
  const having = (own) => families.filter(({ ty }) => codesOf(ty).includes(own));
  const rows = [
    ...unique(families.flatMap(({ ty }) => codesOf(ty)))
      .sort()
      .map((own) => rowOf([own], having(own))),
    ...families.filter(({ ty }) => !ty).map((family) => rowOf([], [family])),
  ];
  return [table(["ty", ...others], rows)];
}

const PARTS = { codes, commands, flags, settings, presets, directives, fields };

/** A page in which each part between `<!-- generated: NAME ARGUMENT -->` and `<!-- end -->` is made again. */
export function withGeneratedParts(text) {
  return text.replace(/^(<!-- generated: (\w+) ?(\w*) -->)\n[\s\S]*?^<!-- end -->$/gm, (_, start, name, argument) =>
    entry(start, ...PARTS[name](argument), "<!-- end -->"),
  );
}
