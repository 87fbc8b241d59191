import { likelyMeant } from "../../text/spelling.js";

const SHAPE = /^#+[ \t]*(\w[\w-]{2,40})\??[ \t]*(:?)[ \t]*(.?.?)/;
const KEYWORDS = ["error", "revealed", "snapshot"];

/** What a comment that is no assertion was probably meant to begin with. Prose gives nothing. */
export function nearMiss(comment: string, checkers: readonly string[]): string | undefined {
  const [matched = "", head = "", colon, next = ""] = SHAPE.exec(comment.slice(0, 200)) ?? [];
  const seam = Math.max(head.lastIndexOf("-"), head.lastIndexOf("_"));
  const word = head.slice(seam + 1);
  const keyword = /^reveal(s|ed)?[-_]type$/i.test(head)
    ? "revealed"
    : likelyMeant(word, KEYWORDS, word.length > 5 ? 2 : 1);
  if (keyword === undefined) return undefined;
  const prefix = seam < 0 || word.toLowerCase() === "type" ? undefined : head.slice(0, seam);
  const checker = prefix === undefined ? undefined : likelyMeant(prefix, checkers);
  const body = comment.slice(matched.length - next.length).trim();
  const hasCode = /^(\d+ +)?\[[\w-]+\](?!\()/.test(body);
  const certain = {
    error: hasCode || (colon === ":" && body.startsWith('"')) || (checker !== undefined && /^(none)?$/.test(body)),
    revealed:
      colon === ":"
        ? /^rev[^i]/i.test(word) || word === "type" || word[0] !== "r"
        : /^revealed$/.test(word) && /^[\w.]+(\[.*\])?( \| .+)?$/.test(body),
    snapshot: /^[\w-]*$/.test(body) && (colon === ":" || body === "") && word !== "Snapshot",
  }[keyword];
  if (!certain || (prefix !== undefined && checker === undefined && keyword !== "revealed" && !hasCode))
    return undefined;
  const name = prefix === undefined ? "" : `${checker ?? "CHECKER"}-`;
  return `# ${name}${keyword}${keyword === "snapshot" && body === "" ? "" : ":"}`;
}
