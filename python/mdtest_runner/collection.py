"""Collects the files that the configurations name."""

from __future__ import annotations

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
        return self._suite(file_path, parent) if file_path in self._named_in(file_path.parent) else None

    def _is_ignored(self, file: Path, session: pytest.Session) -> bool:
        places = [place for place in (file, *file.parents) if self._config.rootpath in place.parents]
        return any(session.ihook.pytest_ignore_collect(collection_path=place, config=self._config) for place in places)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> None:
        """`testpaths` says where the Python tests are. Plain `pytest` also runs the suites that lie elsewhere."""
        if self._config.args_source != pytest.Config.ArgsSource.TESTPATHS:
            return
        root = self._config.rootpath
        walked = {root / place for place in self._config.args}
        for file in sorted(self._named_in(root)):
            is_outside = root in file.parents and walked.isdisjoint((file, *file.parents))
            if is_outside and not self._is_ignored(file, session):
                items.extend(session.genitems(self._suite(file, session)))
