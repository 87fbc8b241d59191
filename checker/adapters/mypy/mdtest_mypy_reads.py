"""Records the files and folders that mypy's plugins read."""

from __future__ import annotations

import builtins
import hashlib
import io
import os
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep


def is_within(path: str, folder: str) -> bool:
    return path.startswith(folder + os.sep)


def content_of(place: str) -> str | None:
    """A hash of a file's bytes or of a folder's names."""
    try:
        if os.path.isdir(place):
            return hashlib.sha256(repr(sorted(os.listdir(place))).encode()).hexdigest()
        # Reading a pipe or a device might never end.
        if not os.path.isfile(place):
            return None
        with open(place, "rb") as stream:
            return hashlib.sha256(stream.read()).hexdigest()
    except OSError:
        return None


def caller_of(frame: FrameType | None) -> str | None:
    """The file of the nearest code outside the standard library, or nothing if an import is under way there."""
    while frame:
        file = frame.f_code.co_filename
        if file.startswith("<frozen importlib"):
            return None
        if not file.startswith(("<frozen ", STANDARD_LIBRARY)) or "-packages" in file:
            return file
        frame = frame.f_back
    return None


def note_reads(seen: set[str], is_ours: Callable[[str], bool]) -> None:
    """From now on, adds to `seen` each path that a plugin opens, lists or calls `stat` on."""

    def noting(real: Callable[..., Any], is_ignored: Callable[[str], bool] = lambda _: False) -> Callable[..., Any]:
        def call(*args: Any, **options: Any) -> Any:
            # mypy's compiled code has no frames, so what it reads seems to be read by the code that called it.
            frame = sys._getframe(1)
            if not is_ours(frame.f_code.co_filename) and (caller := caller_of(frame)) and not is_ours(caller):
                written = args[0] if args else options.get("file", options.get("path", "."))
                if isinstance(written, (str, os.PathLike)) and not is_ignored(place := os.fsdecode(written)):
                    seen.add(os.path.abspath(place))
            return real(*args, **options)

        # Like the built-in, it must not become a method when a class holds it, as pathlib's does in Python 3.10.
        return staticmethod(call)

    builtins.open = io.open = noting(builtins.open)
    os.listdir = noting(os.listdir)
    os.scandir = noting(os.scandir)
    # A plugin that only checks that a folder exists does not depend on the names in it.
    os.stat = noting(os.stat, os.path.isdir)
    os.lstat = noting(os.lstat, os.path.isdir)
