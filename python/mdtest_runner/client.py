"""Talks to the runner, whose side is runner/pytest/main.ts."""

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


def no_room(cause: object) -> str:
    return f"mdtest cannot write a temporary file: {cause}. Set TMPDIR to a writable folder that has room"


class Client:
    """One runner for the whole session, started when it is first asked. If it breaks, each reply is an error."""

    def __init__(self, flags: Message, folder: Path) -> None:
        self._flags = flags
        self._folder = folder
        self._process: subprocess.Popen[bytes] | None = None
        self._resources = contextlib.ExitStack()
        self._fault: str | None = None

    def _start(self) -> subprocess.Popen[bytes]:
        # `python = "active"` is the environment that pytest runs in, activated or not.
        active = {"VIRTUAL_ENV": sys.prefix} if sys.prefix != sys.base_prefix else {}
        try:
            self._stderr = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        except OSError as error:
            raise OSError(no_room(error)) from None
        arguments = [*command("pytest.js"), json.dumps(self._flags)]
        pipe, env = subprocess.PIPE, environment() | active
        return subprocess.Popen(arguments, cwd=self._folder, env=env, stdin=pipe, stdout=pipe, stderr=self._stderr)

    def send(self, request: Message) -> None:
        try:
            self._process = self._process or self._start()
        except OSError as error:
            self._fault = f"error: cannot start Node: {error}"
            return
        # A runner that has died shows that at the next read.
        with contextlib.suppress(OSError):
            assert self._process.stdin
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()

    def receive(self) -> Message:
        if self._fault is None:
            assert self._process and self._process.stdout
            line = b""
            with contextlib.suppress(ValueError):
                line = self._process.stdout.readline()
                return dict(json.loads(line))
            # Another thread may have closed the client by now.
            with contextlib.suppress(ValueError):
                self._stderr.seek(0)
                line += self._stderr.read()[-2000:]
            self._fault = f"error: mdtest ended without an answer\n{line.decode(errors='replace')}"
        return {"error": self._fault}

    def ask(self, request: Message) -> Message:
        self.send(request)
        return self.receive()

    def dismiss(self) -> None:
        """The end of its input tells the runner to stop its checkers."""
        if self._process and self._process.stdin:
            with contextlib.suppress(OSError):
                self._process.stdin.close()

    def close(self) -> None:
        self.dismiss()
        if self._process:
            try:
                self._process.wait(10)
            except subprocess.TimeoutExpired:
                self._process.kill()
            self._resources.enter_context(self._process)
            self._fault = self._fault or "error: mdtest was stopped"
        with contextlib.suppress(OSError):
            self._resources.close()


class Results:
    """The replies to a run: a result for each key, in any order, and then a last word."""

    def __init__(self, receive: Callable[[], Message]) -> None:
        self._receive = receive
        self._known: dict[str, Message] = {}
        self.end: Message | None = None
        # Whether the results are those of an update that is still to be written.
        self.updates = False

    def read(self) -> Message:
        message = self._receive()
        if "key" in message:
            self._known[message["key"]] = message
            self.updates = message["updates"]
        else:
            self.end = message
        return message

    def of(self, key: str) -> Message:
        while key not in self._known and self.end is None:
            self.read()
        lost = (self.end or {}).get("error", "error: mdtest gave no result for this test. Was its suite changed?")
        return self._known.get(key, {"status": "error", "text": lost})


def follow(file: Path) -> Iterator[Message]:
    """The messages in a file that another process is still writing."""
    position = 0
    while True:
        try:
            with file.open("rb") as stream:
                stream.seek(position)
                lines = stream.read().split(b"\n")[:-1]
        except FileNotFoundError:
            yield {"error": f"error: {no_room('the results did not reach this worker')}"}
            return
        position += sum(len(line) + 1 for line in lines)
        yield from map(json.loads, lines)
        if not lines:
            time.sleep(0.02)
