export const DEFAULT_PYTHON_VERSION = "3.10";
export const DEFAULT_MODULE = "mdtest_snippet";
export const DEFAULT_TIMEOUT_SECONDS = 60;
