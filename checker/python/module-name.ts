import { masked, tokensIn } from "./lexer.js";

const OWN_NAMES = ["__name__", "__module__", "__file__"];
/** The tokens that compare a value or take it apart. */
const INSPECTING = ["==", "!=", "in", "not", ".", "["];

/** Whether code inspects the name of a module, other than to compare it with `__main__`. */
export function inspectsModuleName(content: string): boolean {
  if (!OWN_NAMES.some((name) => content.includes(name))) return false;
  const tokens = tokensIn(masked(content));
  const textAt = (index: number): string => tokens[index]?.text ?? "";
  const isMain = (index: number): boolean =>
    content.startsWith("__main__", (tokens[index]?.offset ?? content.length) + 1);
  return tokens.some(({ text }, index) => {
    if (!OWN_NAMES.includes(text)) return false;
    const isRightOperand = ["==", "!=", "in"].includes(textAt(index - 1)) && !isMain(index - 2);
    return isRightOperand || (INSPECTING.includes(textAt(index + 1)) && !isMain(index + 2));
  });
}
