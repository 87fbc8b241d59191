import type { Diagnostic, Project, Session } from "../checker.js";

/** Uses a session for one project. */
export async function checkOnce(starting: Promise<Session>, project: Project): Promise<Diagnostic[]> {
  const session = await starting;
  try {
    return await session.check(project);
  } finally {
    await session.close();
  }
}
