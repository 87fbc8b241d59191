import type { Diagnostic, Project, Session } from "../checker.js";

/** Checks one project in a session, and then closes the session. */
export async function checkOnce(starting: Promise<Session>, project: Project): Promise<Diagnostic[]> {
  const session = await starting;
  try {
    return await session.check(project);
  } finally {
    await session.close();
  }
}
