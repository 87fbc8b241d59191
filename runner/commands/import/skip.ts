import { Untranslatable } from "./untranslatable.js";

const MINORS = [10, 11, 12, 13, 14];
const CONDITION =
  /^sys\.version_info\s*(\[\s*0?:2\s*\])?\s*(<=?|>=?|[=!]=)\s*\(\s*(\d+)\s*,\s*(\d+)\s*(,\s*\d+\s*)?\)$/;

/** What a `skip` means here: never run, run for one version only, or (with neither) run as any other case. */
export function readSkip(skip: boolean | string | null | undefined): { skipped?: boolean; pythonVersion?: string } {
  if (typeof skip !== "string") return { skipped: skip ?? false };
  if (/^(True|False)$/.test(skip.trim())) return { skipped: skip.trim() === "True" };
  const [, sliced, operator = "", major, minor] = CONDITION.exec(skip.trim()) ?? [];
  if (major === undefined)
    throw new Untranslatable(`its condition \`${skip.trim()}\` is not about the Python version alone`);
  const skips = (own: number): boolean => {
    // The whole `version_info` is longer than the tuple, and so greater where their starts are equal.
    const order = Math.sign(3 - Number(major) || own - Number(minor) || (sliced ? 0 : 1));
    return operator === "!=" ? order !== 0 : operator.includes("<=>"[order + 1] ?? "");
  };
  const running = MINORS.filter((own) => !skips(own));
  if (running.length === 0 || running.length === MINORS.length) return { skipped: running.length === 0 };
  return { pythonVersion: `3.${running[0] === MINORS[0] ? running.at(-1) : running[0]}` };
}
