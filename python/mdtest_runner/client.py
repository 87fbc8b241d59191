"""Talks to the runner, a Node process whose side of the protocol is in runner/pytest/main.ts."""

from __future__ import annotations

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mdtest_runner.launcher import command, environment

Message = dict[str, Any]

NO_RESULT = "error: mdtest has no result for this test, probably because its file changed during the run. Run it again"


def temporary_file_error(cause: object) -> str:
    return f"mdtest cannot write a temporary file: {cause}. Set TMPDIR to a writable folder that has room"


class Client:
    """One runner for the whole session, started by the first request. If it dies, every reply is an error."""

    def __init__(self, flags: Message, folder: Path) -> None:
        self._flags = flags
        self._folder = folder
        self._process: subprocess.Popen[bytes] | None = None
        self._resources = contextlib.ExitStack()
        self._error: str | None = None

    def _start(self) -> subprocess.Popen[bytes]:
        # `python = "active"` means the environment that pytest runs in, even if it was never activated.
        active = {"VIRTUAL_ENV": sys.prefix} if sys.prefix != sys.base_prefix else {}
        try:
            self._stderr = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        except OSError as error:
            raise OSError(temporary_file_error(error)) from None
        arguments = [*command("pytest.js"), json.dumps(self._flags)]
        pipe, env = subprocess.PIPE, environment() | active
        return subprocess.Popen(arguments, cwd=self._folder, env=env, stdin=pipe, stdout=pipe, stderr=self._stderr)

    def send(self, request: Message) -> None:
        try:
            self._process = self._process or self._start()
        except OSError as error:
            self._error = f"error: mdtest cannot start Node.js: {error}"
            return
        # If the runner has died, the next `receive` reports it.
        with contextlib.suppress(OSError):
            assert self._process.stdin
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()

    def receive(self) -> Message:
        if self._error is None:
            assert self._process and self._process.stdout
            line = b""
            with contextlib.suppress(ValueError):
                line = self._process.stdout.readline()
                return dict(json.loads(line))
            # Another thread may have closed the client by now.
            with contextlib.suppress(ValueError):
                self._stderr.seek(0)
                line += self._stderr.read()[-2000:]
            self._error = (
                "error: the mdtest process exited unexpectedly. Run `mdtest` without pytest to look for the cause\n"
                + line.decode(errors="replace")
            )
        return {"error": self._error}

    def ask(self, request: Message) -> Message:
        self.send(request)
        return self.receive()

    def close_input(self) -> None:
        """Tells the runner to stop its checkers and exit."""
        if self._process and self._process.stdin:
            with contextlib.suppress(OSError):
                self._process.stdin.close()

    def close(self) -> None:
        self.close_input()
        if self._process:
            try:
                self._process.wait(10)
            except subprocess.TimeoutExpired:
                self._process.kill()
            self._resources.enter_context(self._process)
            self._error = self._error or "error: mdtest was stopped before this test had a result"
        with contextlib.suppress(OSError):
            self._resources.close()


class Results:
    """The replies to a run: a result for each key, in any order, and then a summary."""

    def __init__(self, receive: Callable[[], Message]) -> None:
        self._receive = receive
        self._known: dict[str, Message] = {}
        self.summary: Message | None = None
        # True if the results assume an update that has not been written yet.
        self.updates = False

    def read(self) -> Message:
        message = self._receive()
        if "key" in message:
            self._known[message["key"]] = message
            self.updates = message["updates"]
        else:
            self.summary = message
        return message

    def of(self, key: str) -> Message:
        while key not in self._known and self.summary is None:
            self.read()
        return self._known.get(key, {"status": "error", "text": (self.summary or {}).get("error", NO_RESULT)})


def follow(file: Path) -> Iterator[Message]:
    """The messages in a file that another process is still writing."""
    position = 0
    while True:
        try:
            with file.open("rb") as stream:
                stream.seek(position)
                lines = stream.read().split(b"\n")[:-1]
        except FileNotFoundError:
            yield {"error": f"error: {temporary_file_error('the results did not reach this worker')}"}
            return
        position += sum(len(line) + 1 for line in lines)
        yield from map(json.loads, lines)
        if not lines:
            time.sleep(0.02)
