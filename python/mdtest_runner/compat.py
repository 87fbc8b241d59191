"""Hides the differences between pytest 6.2 and later releases, which replaced `py.path.local` with `pathlib.Path`."""

from __future__ import annotations

from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import pytest
from _pytest.pathlib import fnmatch_ex

# pytest 6.2 does not export this class, and later releases export it from here.
from _pytest.reports import CollectReport

USES_PATHLIB = hasattr(pytest, "version_tuple")

# Takes a file, its parent and the collectors that other plugins have made for it, and gives those to use.
ChooseCollectors = Callable[[Path, pytest.Collector, list[pytest.Collector]], list[pytest.Collector]]
Wrapper = Generator[None, Any, None]


def _legacy_path(path: Path) -> Any:
    return __import__("py").path.local(path)


def path_of(node: pytest.Item | pytest.Collector) -> Path:
    return node.path if USES_PATHLIB else Path(node.fspath)


def is_named(path: Path, session: pytest.Session) -> bool:
    """Whether the command line has the file, by its path or in an ID."""
    return session.isinitpath(path if USES_PATHLIB else _legacy_path(path))


def path_argument(path: Path) -> dict[str, Any]:
    """The keyword argument that gives a node its path."""
    return {"path": path} if USES_PATHLIB else {"fspath": _legacy_path(path)}


def is_ignored_by_hook(path: Path, session: pytest.Session) -> bool:
    """Asks the hooks of plugins and conftest.py files, but not pytest's own, which also reads `collect_ignore`."""
    manager = session.config.pluginmanager

    def applies(plugin: object) -> bool:
        file = Path(getattr(plugin, "__file__", None) or "")
        return manager.get_name(plugin) != "main" and (file.name != "conftest.py" or file.parent in path.parents)

    hook = manager.hook.pytest_ignore_collect
    ignore = manager.subset_hook_caller(hook.name, [one.plugin for one in hook.get_hookimpls() if not applies(one.plugin)])
    # pytest 7 and 8 pass both forms of the path.
    names = hook.spec.argnames if hook.spec else ()
    paths = {name: _legacy_path(path) if name == "path" else path for name in names if name != "config"}
    return bool(ignore(config=session.config, **paths))


def matches_setting(path: Path, config: pytest.Config, name: str) -> bool:
    return any(fnmatch_ex(pattern, path) for pattern in config.getini(name))


def report_collection_error(config: pytest.Config, error: str) -> None:
    config.hook.pytest_collectreport(report=CollectReport("mdtest", "failed", error, []))


def path_hooks(choose: ChooseCollectors, on_ignored: Callable[[Path], None]) -> object:
    """A plugin that follows pytest's search. pytest rejects a hook with an argument name that it does not know."""

    def collect_file(path: Path, parent: pytest.Collector) -> Wrapper:
        outcome = yield
        if outcome.excinfo is None:
            outcome.force_result(choose(path, parent, outcome.get_result()))

    def ignore_collect(path: Path) -> Wrapper:
        outcome = yield
        if outcome.excinfo is None and outcome.get_result():
            on_ignored(path)

    class Hooks:
        @pytest.hookimpl(hookwrapper=True)
        def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> Wrapper:
            yield from collect_file(file_path, parent)

        @pytest.hookimpl(hookwrapper=True)
        def pytest_ignore_collect(self, collection_path: Path) -> Wrapper:
            yield from ignore_collect(collection_path)

    class LegacyHooks:
        @pytest.hookimpl(hookwrapper=True)
        def pytest_collect_file(self, path: Any, parent: pytest.Collector) -> Wrapper:
            yield from collect_file(Path(path), parent)

        @pytest.hookimpl(hookwrapper=True)
        def pytest_ignore_collect(self, path: Any) -> Wrapper:
            yield from ignore_collect(Path(path))

    return Hooks() if USES_PATHLIB else LegacyHooks()
