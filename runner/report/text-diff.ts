import { structuredPatch } from "diff";
import { visible } from "../../checker/drawing/visible.js";
import type { Colors } from "./style.js";

/** Shows the characters that would make two different lines look the same. */
function showInvisible(line: string): string {
  return visible(line)
    .replace(/(?<! ) +$/, (blanks) => "·".repeat(blanks.length))
    .replaceAll("\t", "→")
    .replace(/[\u00a0\u00ad\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]/g, (character) => {
      return `<U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}>`;
    });
}

export function drawDiff(before: string, after: string, colors: Colors): string {
  const whole = (text: string): string => (text === "" ? "" : `${text.replace(/(?<!\n)\n+$/, "")}\n`);
  const patch = structuredPatch("", "", whole(before), whole(after), "", "", { context: 3, maxEditLength: 2000 });
  const signed = (sign: string, text: string): string[] => text.split("\n").map((line) => sign + line);
  const hunks = patch?.hunks.map(({ lines }) => lines) ?? [[...signed("-", before), ...signed("+", after)]];
  const draw = (line: string): string => {
    if (line[0] === " ") return colors.dim(` ${visible(line)}`);
    return (line[0] === "-" ? colors.red : colors.green)(`${line[0]} ${showInvisible(line.slice(1))}`);
  };
  return hunks.map((lines) => lines.map(draw).join("\n")).join(`\n${colors.dim("  …")}\n`);
}
