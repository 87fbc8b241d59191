import type { Connection, WorkDoneProgressServerReporter } from "vscode-languageserver/node";

/** Quick work is not shown, so that the status bar does not flicker with each key. */
const SHOW_AFTER_MS = 400;

/** Shows in the editor that some work is going on, so that missing diagnostics are not taken for a pass. */
export async function withProgress<Result>(
  connection: Connection,
  title: string,
  work: () => Promise<Result>,
): Promise<Result> {
  let shown: Promise<WorkDoneProgressServerReporter | undefined> | undefined;
  const show = async (): Promise<WorkDoneProgressServerReporter> => {
    const reporter = await connection.window.createWorkDoneProgress();
    reporter.begin("mdtest", undefined, title);
    return reporter;
  };
  const timer = setTimeout(() => {
    shown = show().catch(() => undefined);
  }, SHOW_AFTER_MS);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    void shown?.then((reporter) => reporter?.done());
  }
}
