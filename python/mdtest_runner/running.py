"""Runs the selected tests together, and hands each its result.

Under pytest-xdist a worker gets its tests a few at a time. So the controller runs all the tests that the workers
have selected, and writes the results to a file that the workers read.
"""

from __future__ import annotations

import contextlib
import json
import shutil
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from mdtest_runner.client import Client, Message, Results, follow, temporary_file_error
from mdtest_runner.compat import path_of
from mdtest_runner.nodes import Case, runs_tests

WholeOf = Callable[[set[str]], Message]


def request_for(session: pytest.Session, whole_of: WholeOf) -> Message | None:
    cases = [item for item in session.items if isinstance(item, Case)]
    if not cases or not runs_tests(session.config):
        return None
    files = list(dict.fromkeys(str(path_of(case)) for case in cases))
    keys, ids = [case.key for case in cases], [case.nodeid for case in cases]
    return {"ask": "run", "files": files, "keys": keys, "ids": ids, "whole": whole_of(set(keys))}


def stopped_at_failure(session: pytest.Session) -> bool:
    """True after `-x` or `--maxfail`. The exit status cannot tell, because xdist reports those like Ctrl-C."""
    xdist = session.config.pluginmanager.get_plugin("dsession")
    return bool(session.shouldfail or session.shouldstop or getattr(xdist, "shouldstop", False))


class Running:
    def __init__(self, config: pytest.Config, client: Client, whole_of: WholeOf) -> None:
        self._client = client
        self._whole_of = whole_of
        self._results: Results | None = None
        # Set only in the process that runs the checkers, which under pytest-xdist is the controller.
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
        return (self._results or self._start(request_for(case.session, self._whole_of) or {})).of(case.key)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        try:
            self._shared = self._shared or Path(tempfile.mkdtemp(prefix="mdtest-"))
            (self._shared / "results").touch()
        except OSError as error:
            raise pytest.UsageError(temporary_file_error(error)) from None
        node.workerinput["mdtest"] = str(self._shared)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        # A worker on another machine cannot see the folder, so it starts its own runner.
        if "mdtest" in self._worker and (shared := Path(self._worker["mdtest"])).is_dir():
            selected = shared / self._worker["workerid"]
            try:
                selected.with_suffix(".new").write_text(json.dumps(request_for(session, self._whole_of)))
                selected.with_suffix(".new").replace(selected)
                self._results = Results(follow(shared / "results").__next__)
            except OSError as error:
                failure = {"error": f"error: {temporary_file_error(error)}"}
                self._results = Results(lambda: failure)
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

    def _summary(self) -> Message:
        return (self._results and self._results.summary) or {}

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" and not report.skipped:
            self._ran.add(report.nodeid)

    def _errors(self) -> list[str]:
        summary = self._summary()
        fatal = [summary["error"]] if "error" in summary else []
        return [*(f"error: {error}" for error in summary.get("errors", [])), *fatal]

    def _finish(self, results: Results, request: Message) -> None:
        """Waits for the summary, and then writes the updates of the tests that pytest really ran."""
        if self._relay:
            self._relay.join()
        while results.summary is None:
            results.read()
        if results.updates and "error" not in results.summary:
            keys = [key for key, nodeid in zip(request["keys"], request["ids"]) if nodeid in self._ran]
            results.summary = self._client.ask({"ask": "update", "keys": keys})
        self._client.close_input()

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if not self._results or not self._request:
            return
        if stopped_at_failure(session):
            # The tests that ran were reported as updated, so their update must still be written.
            if not self._results.updates:
                return
        elif exitstatus == pytest.ExitCode.INTERRUPTED:
            return
        self._finish(self._results, self._request)
        if exitstatus == pytest.ExitCode.OK and self._errors():
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        lines = [*self._summary().get("remarks", []), *self._errors()]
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
            while results.summary is None:
                stream.write(f"{json.dumps(results.read())}\n")
    except OSError as error:
        results.summary = {"error": f"error: {temporary_file_error(error)}"}
        # Removing the file tells the waiting workers to stop, and works even on a full disk.
        with contextlib.suppress(OSError):
            file.unlink()
