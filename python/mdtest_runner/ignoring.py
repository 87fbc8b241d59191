"""Decides which of the places that pytest passes over are also closed to type tests."""

from __future__ import annotations

import os
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

import pytest

from mdtest_runner.compat import is_ignored_by_hook, matches_setting


def is_excluded(place: Path, session: pytest.Session) -> bool:
    """`--ignore`, `--ignore-glob` and hooks count. `norecursedirs` and `collect_ignore` keep Python from importing code."""
    config = session.config
    paths, globs = (map(os.path.abspath, config.getoption(name) or []) for name in ("ignore", "ignore_glob"))
    if place in map(Path, paths) or any(fnmatch(str(place), glob) for glob in globs):
        return True
    return is_ignored_by_hook(place, session)


def folders_in(top: Path, config: pytest.Config) -> Iterator[Path]:
    """The folders that pytest would search if `collect_ignore` did not hide this one."""
    for name, children, files in os.walk(top):
        if matches_setting(Path(name), config, "norecursedirs") or "pyvenv.cfg" in files or "conda-meta" in children:
            children.clear()
        else:
            yield Path(name)
