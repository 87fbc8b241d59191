export const DEFAULT_PYTHON_VERSION = "3.10";
export const DEFAULT_MODULE = "mdtest_snippet";
export const DEFAULT_TIMEOUT_SECONDS = 60;
/** A checker may have to read a whole library, and all that it depends on, for one Python test. */
export const IN_PLACE_TIMEOUT_SECONDS = 300;
