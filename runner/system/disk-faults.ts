import { messageOf } from "../errors/errors.js";

/** The messages of Node, Python, uv and Windows for a full disk, each with the cause that mdtest reports. */
const NO_ROOM: readonly (readonly [RegExp, string])[] = [
  [/\bENOSPC\b(?!: System limit)|No space left on device|not enough space on the disk/i, "no space left on device"],
  [/\bEDQUOT\b|quota exceeded|system error -(?:122|69)\b/i, "disk quota exceeded"],
  [
    /\bEFBIG\b|\bSIGXFSZ\b|\b27\W+File too large|File too large \(os error|File size limit exceeded/i,
    "file too large for the file size limit",
  ],
  [/No usable temporary directory/, "no writable temporary folder"],
];

/** The cause in a few words, if an error or a program's output says that a write failed for lack of space. */
export function lackOfRoom(error: unknown): string | undefined {
  const message = messageOf(error);
  return NO_ROOM.find(([words]) => words.test(message))?.[1];
}

/** It names both places, because a program's error rarely says which one is full. */
export const NO_ROOM_ADVICE =
  "Free some space, or choose other folders: MDTEST_CACHE_DIR for the cache, TMPDIR for temporary files";
