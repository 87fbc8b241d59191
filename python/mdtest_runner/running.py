"""Runs the selected tests together, and hands each its result.

Under pytest-xdist a worker gets its tests a few at a time. So the controller makes the one run, of what the workers
have selected, and writes the results to a file that they all read.
"""

from __future__ import annotations

import contextlib
import json
import shutil
import tempfile
import threading
from pathlib import Path
from typing import Any

import pytest

from mdtest_runner.client import Client, Message, Results, follow, no_room
from mdtest_runner.nodes import Case, runs_tests


def request_for(session: pytest.Session) -> Message | None:
    cases = [item for item in session.items if isinstance(item, Case)]
    if not cases or not runs_tests(session.config):
        return None
    files = list(dict.fromkeys(str(case.path) for case in cases))
    return {"ask": "run", "files": files, "keys": [case.key for case in cases], "ids": [case.nodeid for case in cases]}


class Running:
    def __init__(self, config: pytest.Config, client: Client) -> None:
        self._client = client
        self._results: Results | None = None
        # Only in the process that makes the run.
        self._request: Message | None = None
        self._ran: set[str] = set()
        self._worker: Message = getattr(config, "workerinput", {})
        self._shared: Path | None = None
        self._relay: threading.Thread | None = None

    def _start(self, request: Message) -> Results:
        self._request = request
        self._client.send(request)
        self._results = Results(self._client.receive)
        return self._results

    def result_of(self, case: Case) -> Message:
        return (self._results or self._start(request_for(case.session) or {})).of(case.key)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        try:
            self._shared = self._shared or Path(tempfile.mkdtemp(prefix="mdtest-"))
            (self._shared / "results").touch()
        except OSError as error:
            raise pytest.UsageError(no_room(error)) from None
        node.workerinput["mdtest"] = str(self._shared)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        # A worker on another machine does not see the folder, and makes a run of its own.
        if "mdtest" in self._worker and (shared := Path(self._worker["mdtest"])).is_dir():
            selected = shared / self._worker["workerid"]
            try:
                selected.with_suffix(".new").write_text(json.dumps(request_for(session)))
                selected.with_suffix(".new").replace(selected)
                self._results = Results(follow(shared / "results").__next__)
            except OSError as error:
                fault = {"error": f"error: {no_room(error)}"}
                self._results = Results(lambda: fault)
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

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" and not report.skipped:
            self._ran.add(report.nodeid)

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if not self._results or not self._request:
            return
        # xdist's controller counts failures by itself, and stops as if it were interrupted.
        xdist = session.config.pluginmanager.get_plugin("dsession")
        was_stopped = session.shouldfail or session.shouldstop or getattr(xdist, "shouldstop", False)
        # The tests that ran before `-x` stopped the session were shown as updated. After Ctrl-C nothing is written.
        if exitstatus == pytest.ExitCode.INTERRUPTED and not was_stopped:
            return
        if was_stopped and not self._results.updates:
            return
        if self._relay:
            self._relay.join()
        while self._results.end is None:
            self._results.read()
        if self._results.updates and "error" not in self._results.end:
            keys = [key for key, nodeid in zip(self._request["keys"], self._request["ids"]) if nodeid in self._ran]
            self._results.end = self._client.ask({"ask": "update", "keys": keys})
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
    try:
        with file.open("a", buffering=1) as stream:
            while results.end is None:
                stream.write(f"{json.dumps(results.read())}\n")
    except OSError as error:
        results.end = {"error": f"error: {no_room(error)}"}
        # The workers wait for more. That the file is gone tells them, and needs no room.
        with contextlib.suppress(OSError):
            file.unlink()
