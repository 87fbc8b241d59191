"""Runs the selected tests together, and hands each its result.

Under pytest-xdist a worker gets its tests a few at a time. So the controller makes the one run, of what the workers
have selected, and writes the results to a file that they all read.
"""

from __future__ import annotations

import json
import shutil
import tempfile
import threading
from pathlib import Path
from typing import Any

import pytest

from mdtest_runner.client import Client, Message, Results, follow
from mdtest_runner.nodes import Case


def request_for(session: pytest.Session) -> Message | None:
    cases = [item for item in session.items if isinstance(item, Case)]
    files = list(dict.fromkeys(str(case.path) for case in cases))
    return {"ask": "run", "files": files, "keys": [case.key for case in cases]} if cases else None


class Running:
    def __init__(self, config: pytest.Config, client: Client) -> None:
        self._client = client
        self._results: Results | None = None
        self._worker: Message = getattr(config, "workerinput", {})
        self._shared: Path | None = None
        self._relay: threading.Thread | None = None

    def _start(self, request: Message) -> Results:
        self._client.send(request)
        self._results = Results(self._client.receive)
        return self._results

    def result_of(self, case: Case) -> Message:
        return (self._results or self._start(request_for(case.session) or {})).of(case.key)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        self._shared = self._shared or Path(tempfile.mkdtemp(prefix="mdtest-"))
        (self._shared / "results").touch()
        node.workerinput["mdtest"] = str(self._shared)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        # A worker on another machine does not see the folder, and makes a run of its own.
        if "mdtest" in self._worker and (shared := Path(self._worker["mdtest"])).is_dir():
            (shared / self._worker["workerid"]).write_text(json.dumps(request_for(session)))
            self._results = Results(follow(shared / "results").__next__)
            self._client.close()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, node: Any) -> None:
        if self._results or not self._shared:
            return
        selected = self._shared / node.workerinput["workerid"]
        if selected.exists() and (request := json.loads(selected.read_text())):
            results = self._start(request)
            self._relay = threading.Thread(target=relay, args=(results, self._shared / "results"), daemon=True)
            self._relay.start()

    def _last_word(self) -> Message:
        return (self._results and self._results.end) or {}

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        was_cut_short = session.shouldfail or session.shouldstop or exitstatus == pytest.ExitCode.INTERRUPTED
        if not self._results or was_cut_short or self._worker:
            return
        if self._relay:
            self._relay.join()
        while self._results.end is None:
            self._results.read()
        self._client.dismiss()
        if exitstatus == pytest.ExitCode.OK and (self._last_word().get("errors") or "error" in self._last_word()):
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        end = self._last_word()
        lines = [*end.get("remarks", []), *(f"error: {error}" for error in end.get("errors", []))]
        lines += [end["error"]] if "error" in end else []
        if lines:
            terminalreporter.section("mdtest")
            terminalreporter.line("\n".join(lines))

    def close(self) -> None:
        self._client.close()
        if self._relay:
            self._relay.join()
        if self._shared:
            shutil.rmtree(self._shared, ignore_errors=True)


def relay(results: Results, file: Path) -> None:
    with file.open("a", buffering=1) as stream:
        while results.end is None:
            stream.write(f"{json.dumps(results.read())}\n")
