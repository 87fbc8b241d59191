"""Collects the suites that the `include` setting of each mdtest configuration names."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from _pytest.config import ConftestImportFailure

from mdtest_runner.client import Client, Message
from mdtest_runner.compat import is_named, matches_setting, path_argument, path_of, report_collection_error
from mdtest_runner.ignoring import folders_in, is_excluded
from mdtest_runner.importing import imports_needlessly
from mdtest_runner.nodes import ResultOf, Suite, Unconfigured

SUITE_SUFFIXES = {".md", ".markdown", ".mdx", ".rst", ".rest"}


def may_be_configured(folder: Path) -> bool:
    """A quick test that saves projects without mdtest from starting the runner. The runner makes the real decision."""
    try:
        return (folder / "mdtest.toml").exists() or b"mdtest" in (folder / "pyproject.toml").read_bytes()
    except OSError:
        return False


def may_be_suite(file: Path, session: pytest.Session) -> bool:
    """When a configuration is invalid, its suites are unknown."""
    if file.suffix == ".py":
        return is_named(file, session) and not matches_setting(file, session.config, "python_files")
    return file.suffix.lower() in SUITE_SUFFIXES


def warn(message: str) -> None:
    """Adds to pytest's summary, also from an xdist worker, whatever `filterwarnings` hides or turns into an error."""
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.warn(pytest.PytestWarning(message), stacklevel=2)


def is_within(folder: Path, place: Path) -> bool:
    return folder == place or folder in place.parents


class Collection:
    def __init__(self, config: pytest.Config, client: Client, result_of: ResultOf) -> None:
        self._config = config
        self._client = client
        self._result_of = result_of
        self._suites: dict[Path, frozenset[Path]] = {}
        self._visited: set[Path] = set()
        # The files and folders that pytest's search has passed over.
        self._ignored: set[Path] = set()
        self._nodes: list[Suite] = []
        # The error in each folder's configuration, if it has one.
        self._config_errors: dict[Path, str] = {}
        self._reported: set[str] = set()
        # The folders that the run was asked for.
        self._tops: list[Path] = []

    def _suites_for(self, folder: Path) -> frozenset[Path]:
        """The suites of each configuration in this folder and above it."""
        if folder not in self._suites:
            above = frozenset[Path]() if folder.parent == folder else self._suites_for(folder.parent)
            reply = self._client.ask({"ask": "suites", "folder": str(folder)}) if may_be_configured(folder) else {}
            if "error" in reply:
                self._config_errors[folder] = reply["error"]
            self._suites[folder] = above.union(map(Path, reply["suites"])) if "suites" in reply else above
        return self._suites[folder]

    def _all_suites(self) -> set[Path]:
        return set[Path]().union(*set(self._suites.values()))

    def _suite(self, path: Path, parent: pytest.Collector) -> Suite:
        suite = Suite.from_parent(parent, client=self._client, result_of=self._result_of, **path_argument(path))
        self._nodes.append(suite)
        return suite

    def _report(self, error: str) -> None:
        if error not in self._reported:
            self._reported.add(error)
            report_collection_error(self._config, error)

    def _collector_for(self, file: Path, parent: pytest.Collector) -> pytest.File | None:
        self._visited.add(file)
        if file in self._suites_for(file.parent):
            return self._suite(file, parent)
        error = next(filter(None, map(self._config_errors.get, file.parents)), None) if self._config_errors else None
        if error is None or not may_be_suite(file, parent.session):
            return None
        # pytest also asks about the neighbours of a file that it was given, so the error waits until one is collected.
        return Unconfigured.from_parent(parent, report=lambda: self._report(error), **path_argument(file))

    def collectors_for(self, file: Path, parent: pytest.Collector, others: list[pytest.Collector]) -> list[pytest.Collector]:
        own = self._collector_for(file, parent)
        if own is None:
            return others

        def is_page() -> bool:
            return bool(self._client.ask({"ask": "kind", "file": str(file)}).get("isPage"))

        return [own, *(node for node in others if not imports_needlessly(node, is_page))]

    def note_ignored(self, place: Path) -> None:
        self._ignored.add(place)

    def _read_hidden_configs(self, top: Path, session: pytest.Session) -> None:
        """Finds the configurations that `collect_ignore` has kept pytest from passing."""
        for place in sorted(self._ignored):
            if top in place.parents and not is_excluded(place, session):
                for folder in (place.parent, *folders_in(place, self._config)):
                    self._suites_for(folder)

    def _report_if_empty(self, asked: list[Path]) -> None:
        """Suites without any test are an error, because nobody would notice them among the project's other tests."""
        read = [node for node in self._nodes if node.is_empty is not None]
        if not read or not all(node.is_empty for node in read):
            return
        files = {path_of(node) for node in read}
        # A README beside the Python tests is fine as long as the real suites are elsewhere.
        others = [] if files.intersection(asked) else sorted(self._all_suites() - files)
        if any(self._client.ask({"ask": "items", "file": str(file)}).get("items") for file in others):
            return
        names = sorted(node.nodeid or node.name for node in read)
        self._report(
            f"error: no test was found in {', '.join(names[:3])}{' and others' if names[3:] else ''}. "
            "A test is a section with a `py` code block for one of the chosen checkers. Add one, or correct `include`"
        )

    def _unvisited_items(self, top: Path, session: pytest.Session) -> Iterator[pytest.Item]:
        """The tests of the suites below a folder that pytest's own search did not reach."""
        self._suites_for(top)
        self._read_hidden_configs(top, session)
        for file in sorted(self._all_suites() - self._visited):
            places = [place for place in (file, *file.parents) if top in place.parents]
            if not places or any(is_excluded(place, session) for place in places):
                continue
            self._visited.add(file)
            try:
                yield from session.genitems(self._suite(file, session))
            except ConftestImportFailure as error:
                # Before release 8, pytest imports the conftest.py of every folder that has a test.
                warn(f"mdtest left out {file}, because pytest cannot import {error.path}")

    def _report_config_errors(self, top: Path) -> None:
        for folder, error in self._config_errors.items():
            if is_within(top, folder) or top == self._config.rootpath:
                self._report(error)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> None:
        config = self._config
        start = config.invocation_params.dir
        asked = [Path(os.path.abspath(start / arg)) for arg in config.args]
        # A plain `pytest` looks only in `testpaths`, but should run the suites of the whole project.
        is_whole_project = not config.getoption("file_or_dir") and start == config.rootpath
        self._tops = list(filter(os.path.isdir, [config.rootpath] if is_whole_project else asked))
        for top in self._tops:
            items.extend(self._unvisited_items(top, session))
            self._report_config_errors(top)
        self._report_if_empty(asked)
        # pytest runs nothing after a collection error, but these errors do not affect the other tests.
        if items and self._reported and session.testsfailed == len(self._reported):
            config.option.continue_on_collection_errors = True

    def whole(self, selected: set[str]) -> Message:
        """The suites and the folders of which every test is selected. Only there is a missing test known to be gone."""
        files = {path_of(node) for node in self._nodes if node.keys is not None and node.keys <= selected}
        partial = {path_of(node) for node in self._nodes} - files
        folders = [top for top in self._tops if not any(is_within(top, file) for file in partial)]
        return {"files": sorted(map(str, files)), "folders": list(map(str, folders))}

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if unreported := sorted(set(self._config_errors.values()) - self._reported):
            terminalreporter.section("mdtest")
            terminalreporter.line("The mdtest configuration has an error. It did not affect this run, which has no suites:")
            terminalreporter.line("\n".join(unreported).rstrip())
