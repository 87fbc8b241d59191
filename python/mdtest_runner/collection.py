"""Collects the files that the configurations name."""

from __future__ import annotations

import os
from fnmatch import fnmatch
from pathlib import Path

import pytest

from mdtest_runner.client import Client
from mdtest_runner.nodes import ResultOf, Suite


def may_be_configured(folder: Path) -> bool:
    """Spares every other project the start of a runner, which has the last word."""
    try:
        return (folder / "mdtest.toml").exists() or b"mdtest" in (folder / "pyproject.toml").read_bytes()
    except OSError:
        return False


class Collection:
    def __init__(self, config: pytest.Config, client: Client, result_of: ResultOf) -> None:
        self._config = config
        self._client = client
        self._result_of = result_of
        self._suites: dict[Path, frozenset[Path]] = {}
        self._visited: set[Path] = set()
        self._errors: set[str] = set()

    def _named_in(self, folder: Path) -> frozenset[Path]:
        """The suites of each configuration in this folder and above it."""
        if folder not in self._suites:
            above = frozenset[Path]() if folder.parent == folder else self._named_in(folder.parent)
            reply = self._client.ask({"ask": "suites", "folder": str(folder)}) if may_be_configured(folder) else {}
            if "error" in reply and reply["error"] not in self._errors:
                self._errors.add(reply["error"])
                report = pytest.CollectReport("mdtest", "failed", reply["error"], [])
                self._config.hook.pytest_collectreport(report=report)
            self._suites[folder] = above.union(map(Path, reply["suites"])) if "suites" in reply else above
        return self._suites[folder]

    def _suite(self, path: Path, parent: pytest.Collector) -> Suite:
        return Suite.from_parent(parent, path=path, client=self._client, result_of=self._result_of)

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> Suite | None:
        self._visited.add(file_path)
        return self._suite(file_path, parent) if file_path in self._named_in(file_path.parent) else None

    def _is_ignored(self, place: Path, session: pytest.Session) -> bool:
        """By the user, that is. `norecursedirs` has defaults, such as `build`, that are not meant for suites."""
        config = self._config
        if any(fnmatch(place.name, pattern) for pattern in config.getini("norecursedirs")):
            return place in {Path(os.path.abspath(path)) for path in config.getoption("ignore") or []}
        return bool(session.gethookproxy(place.parent).pytest_ignore_collect(collection_path=place, config=config))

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
