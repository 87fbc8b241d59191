"""Collects the files that the configurations name."""

from __future__ import annotations

import os
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import pytest

from mdtest_runner.client import Client
from mdtest_runner.nodes import ResultOf, Suite, Unconfigured

# Which files are suites is not known while their configuration is bad. Any of these may be.
SUITE_SUFFIXES = {".md", ".markdown", ".mdx", ".rst", ".rest"}


def may_be_configured(folder: Path) -> bool:
    """Spares every other project the start of a runner, which has the last word."""
    try:
        return (folder / "mdtest.toml").exists() or b"mdtest" in (folder / "pyproject.toml").read_bytes()
    except OSError:
        return False


def is_within(folder: Path, place: Path) -> bool:
    return folder == place or folder in place.parents


class Collection:
    def __init__(self, config: pytest.Config, client: Client, result_of: ResultOf) -> None:
        self._config = config
        self._client = client
        self._result_of = result_of
        self._suites: dict[Path, frozenset[Path]] = {}
        self._visited: set[Path] = set()
        self._nodes: list[Suite] = []
        # What is wrong with the configuration in a folder.
        self._faults: dict[Path, str] = {}
        self._reported: set[str] = set()

    def _named_in(self, folder: Path) -> frozenset[Path]:
        """The suites of each configuration in this folder and above it."""
        if folder not in self._suites:
            above = frozenset[Path]() if folder.parent == folder else self._named_in(folder.parent)
            reply = self._client.ask({"ask": "suites", "folder": str(folder)}) if may_be_configured(folder) else {}
            if "error" in reply:
                self._faults[folder] = reply["error"]
            self._suites[folder] = above.union(map(Path, reply["suites"])) if "suites" in reply else above
        return self._suites[folder]

    def _suite(self, path: Path, parent: pytest.Collector) -> Suite:
        self._nodes.append(Suite.from_parent(parent, path=path, client=self._client, result_of=self._result_of))
        return self._nodes[-1]

    def _report(self, error: str) -> None:
        if error not in self._reported:
            self._reported.add(error)
            self._config.hook.pytest_collectreport(report=pytest.CollectReport("mdtest", "failed", error, []))

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.File | None:
        self._visited.add(file_path)
        if file_path in self._named_in(file_path.parent):
            return self._suite(file_path, parent)
        if not self._faults or file_path.suffix.lower() not in SUITE_SUFFIXES:
            return None
        # pytest also comes here for the neighbours of a file that it was given, but collects only that file.
        fault = next((self._faults[folder] for folder in file_path.parents if folder in self._faults), None)
        return Unconfigured.from_parent(parent, path=file_path, report=lambda: self._report(fault)) if fault else None

    def _is_ignored(self, place: Path, session: pytest.Session) -> bool:
        """By the user, that is. `norecursedirs` has defaults, such as `build`, that are not meant for suites."""
        config = self._config
        if any(fnmatch(place.name, pattern) for pattern in config.getini("norecursedirs")):
            return place in {Path(os.path.abspath(path)) for path in config.getoption("ignore") or []}
        return bool(session.gethookproxy(place.parent).pytest_ignore_collect(collection_path=place, config=config))

    def _refuse_empty(self, asked: list[Path]) -> None:
        """Among a project's other tests, nobody would notice that the suites checked nothing."""
        read = [node for node in self._nodes if node.is_empty is not None]
        if not read or not all(node.is_empty for node in read):
            return
        files = {node.path for node in read}
        # A README beside the Python tests is no fault while the real suites are elsewhere.
        others = [] if files.intersection(asked) else sorted(set[Path]().union(*self._suites.values()) - files)
        if any(self._client.ask({"ask": "items", "file": str(file)}).get("items") for file in others):
            return
        names = sorted(node.nodeid or node.name for node in read)
        self._report(
            f"error: no test was found in {', '.join(names[:3])}{' and others' if names[3:] else ''}. "
            "A test is a section with a `py` fence for one of the chosen checkers. Add one, or correct `include`"
        )

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> None:
        """Adds the suites that pytest's search for Python tests does not reach."""
        config = self._config
        is_plain = config.args_source == pytest.Config.ArgsSource.TESTPATHS
        asked = [Path(os.path.abspath(config.invocation_params.dir / arg)) for arg in config.args]
        for top in filter(os.path.isdir, [config.rootpath] if is_plain else asked):
            for file in sorted(self._named_in(top) - self._visited):
                places = [place for place in (file, *file.parents) if top in place.parents]
                if places and not any(self._is_ignored(place, session) for place in places):
                    self._visited.add(file)
                    items.extend(session.genitems(self._suite(file, session)))
            for folder, fault in self._faults.items():
                if is_within(top, folder) or top == config.rootpath:
                    self._report(fault)
        self._refuse_empty(asked)
        # pytest runs nothing after an error in collection, but these say nothing about the other tests.
        if items and self._reported and session.testsfailed == len(self._reported):
            config.option.continue_on_collection_errors = True

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if unreported := sorted(set(self._faults.values()) - self._reported):
            terminalreporter.section("mdtest")
            terminalreporter.line("This run asked for no suite, but the next one that does will fail:")
            terminalreporter.line("\n".join(unreported).rstrip())
