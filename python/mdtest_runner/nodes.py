"""The pytest nodes for a suite and its tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from mdtest_runner.client import Client, Message
from mdtest_runner.compat import path_of

ResultOf = Callable[["Case"], Message]


class Suite(pytest.File):
    def __init__(self, *, client: Client, result_of: ResultOf, **node: Any) -> None:
        super().__init__(**node)
        self._client = client
        self._result_of = result_of
        # None until the suite has been collected.
        self.is_empty: bool | None = None
        # The keys of all its tests, selected or not. None unless it has been collected without an error.
        self.keys: frozenset[str] | None = None

    def collect(self) -> Iterator[Case]:
        reply = self._client.ask({"ask": "items", "file": str(path_of(self))})
        self.is_empty = reply.get("items") == []
        if "error" in reply:
            raise self.CollectError(reply["error"])
        self.keys = frozenset(item["key"] for item in reply["items"])
        for item in reply["items"]:
            # From a name with brackets, pytest 9.2 would derive an id that `--lf` fails to match in the next run.
            nodeid = f"{self.nodeid}::{item['name']}"
            yield Case.from_parent(self, name=item["name"], nodeid=nodeid, item=item, result_of=self._result_of)


class Unconfigured(pytest.File):
    """A file that may be a suite, under a configuration that cannot be read."""

    def __init__(self, *, report: Callable[[], None], **node: Any) -> None:
        super().__init__(**node)
        self._report = report

    def collect(self) -> list[pytest.Item]:
        self._report()
        return []


def runs_tests(config: pytest.Config) -> bool:
    return not any(config.getoption(name, False) for name in ("setuponly", "setupplan", "collectonly"))


class Case(pytest.Item):
    """One test on one checker. A test that could not run fails in `setup`, so pytest reports it as an error."""

    def __init__(self, *, item: Message, result_of: ResultOf, **node: Any) -> None:
        super().__init__(**node)
        self.key: str = item["key"]
        self._line: int = item["line"]
        self._result_of = result_of
        self.add_marker("mdtest")
        if "skip" in item:
            self.add_marker(pytest.mark.skip(reason=item["skip"]))

    def setup(self) -> None:
        if not runs_tests(self.config):
            return
        result = self._result_of(self)
        if result["status"] == "error":
            pytest.fail(result["text"], pytrace=False)

    def runtest(self) -> None:
        result = self._result_of(self)
        if result["status"] == "skipped":
            pytest.skip(result["text"])
        if result["status"] == "xfailed":
            pytest.xfail(result["text"])
        if result["status"] != "passed":
            pytest.fail(result["text"], pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return path_of(self), self._line - 1, self.name
