/** Whether a file has a PEP 723 header, which gives it settings of its own. */
export function isScript(content: string): boolean {
  return content.includes("# /// script");
}
