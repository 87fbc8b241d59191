/** Limits on input, far above real use. Larger input is rejected before it can exhaust time or memory. */
export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  /** Lists and quotes inside one another. */
  markdownNesting: 32,
  filesPerTest: 1000,
  stages: 100,
  /** Brackets in a type that is compared across spellings. A deeper type matches only as text. */
  typeNesting: 100,
} as const;
