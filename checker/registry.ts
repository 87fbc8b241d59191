import type { Checker } from "./checker.js";
import { mypy } from "./mypy/mypy.js";
import { pyrefly } from "./pyrefly.js";
import { basedpyright, pyright } from "./pyright.js";
import { ruff } from "./ruff/ruff.js";
import { ty } from "./ty/ty.js";
import { zuban } from "./zuban.js";

export const BUILT_IN_CHECKERS: readonly Checker[] = [ty, mypy, pyright, basedpyright, pyrefly, zuban, ruff];

export const DEFAULT_CHECKERS: readonly string[] = [ty.name];

/** What `mdtest init` starts a library with: the checkers that most of its users run. */
export const STARTER_CHECKERS: readonly string[] = [ty.name, mypy.name, pyright.name];
