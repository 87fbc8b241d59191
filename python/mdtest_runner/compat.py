"""Hides the differences between pytest 6.2 and later releases, which replaced `py.path.local` with `pathlib.Path`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

# pytest 6.2 does not export this class, and later releases export it from here.
from _pytest.reports import CollectReport

USES_PATHLIB = hasattr(pytest, "version_tuple")

CollectFile = Callable[[Path, pytest.Collector], "pytest.File | None"]


def _legacy_path(path: Path) -> Any:
    return __import__("py").path.local(path)


def path_of(node: pytest.Item | pytest.Collector) -> Path:
    return node.path if USES_PATHLIB else Path(node.fspath)


def path_argument(path: Path) -> dict[str, Any]:
    """The keyword argument that gives a node its path."""
    return {"path": path} if USES_PATHLIB else {"fspath": _legacy_path(path)}


def is_ignored(path: Path, session: pytest.Session) -> bool:
    if USES_PATHLIB:
        hooks = session.gethookproxy(path.parent)
        return bool(hooks.pytest_ignore_collect(collection_path=path, config=session.config))
    hooks = session.gethookproxy(_legacy_path(path.parent))
    return bool(hooks.pytest_ignore_collect(path=_legacy_path(path), config=session.config))


def report_collection_error(config: pytest.Config, error: str) -> None:
    config.hook.pytest_collectreport(report=CollectReport("mdtest", "failed", error, []))


def file_hook(collect: CollectFile) -> object:
    """A plugin that calls `collect` for each file. pytest rejects a hook with an argument name that it does not know."""

    class Hook:
        def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.File | None:
            return collect(file_path, parent)

    class LegacyHook:
        def pytest_collect_file(self, path: Any, parent: pytest.Collector) -> pytest.File | None:
            return collect(Path(path), parent)

    return Hook() if USES_PATHLIB else LegacyHook()
