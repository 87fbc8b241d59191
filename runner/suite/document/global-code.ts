import type { Example } from "./example.js";
import { ALL_GROUPS } from "./groups.js";
import type { SphinxSettings } from "./includes/sphinx.js";
import type { Reading } from "./reading.js";

/** `doctest_global_setup` and `doctest_global_cleanup` as examples. `conf.py` is appended as an included file is. */
export function globalExamples(settings: SphinxSettings, { page, options }: Reading): Example[] {
  return (["setup", "cleanup"] as const).flatMap((phase) =>
    (settings[phase] ?? []).flatMap(({ line, endLine, lines, quotes }): Example[] => {
      const before = (options.files.load(settings.file ?? "", 1)[0]?.line ?? 1) - 1;
      const span = { line: before + line, endLine: before + endLine };
      if (!lines) {
        const reason = `\`doctest_global_${phase}\` is computed, and mdtest does not run \`conf.py\`. Write it as one string, or put its code in \`prelude\``;
        page.leftOut.push({ ...span, reason });
        return [];
      }
      const doctest = { phase, groups: [ALL_GROUPS], source: "conf.py" as const };
      const own = lines.map((one) => ({ ...one, line: before + one.line }));
      return [{ ...span, lines: own, quotes, doctest, skipMark: "" }];
    }),
  );
}
