import { messageOf } from "../errors/errors.js";

/** As Node, Python, uv and Windows word them. */
const NO_ROOM: readonly (readonly [RegExp, string])[] = [
  [/\bENOSPC\b(?!: System limit)|No space left on device|not enough space on the disk/i, "no space left on device"],
  [/\bEDQUOT\b|quota exceeded|system error -(?:122|69)\b/i, "disk quota exceeded"],
  [
    /\bEFBIG\b|\bSIGXFSZ\b|\b27\W+File too large|File too large \(os error|File size limit exceeded/i,
    "file too large for the limit on file size",
  ],
  [/No usable temporary directory/, "no temporary folder takes a file"],
];

/** The cause in a few words, if an error or a program's output says that a write found no room. */
export function lackOfRoom(error: unknown): string | undefined {
  const message = messageOf(error);
  return NO_ROOM.find(([words]) => words.test(message))?.[1];
}

/** A run writes to both places, and a program that fails seldom says to which. */
export const NO_ROOM_ADVICE =
  "Free some space, or name folders that have room: MDTEST_CACHE_DIR for the cache, TMPDIR for temporary files";
