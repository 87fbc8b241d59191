import { mypy } from "./adapters/mypy/mypy.js";
import { pyrefly } from "./adapters/pyrefly/pyrefly.js";
import { basedpyright, pyright } from "./adapters/pyright/pyright.js";
import { ruff } from "./adapters/ruff/ruff.js";
import { ty } from "./adapters/ty/ty.js";
import { zuban } from "./adapters/zuban.js";
import type { Checker } from "./checker.js";

export const BUILT_IN_CHECKERS: readonly Checker[] = [ty, mypy, pyright, basedpyright, pyrefly, zuban, ruff];

export const DEFAULT_CHECKERS: readonly string[] = [ty.name];

/** What `mdtest init` starts a library with: the checkers that most of its users run. */
export const STARTER_CHECKERS: readonly string[] = [ty.name, mypy.name, pyright.name];
