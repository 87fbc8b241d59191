"""Names a cache folder for each state of the plugins, so that nothing is read that other code or settings made."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
import sys
from typing import Any

from mdtest_mypy_plugins import Loader
from mdtest_mypy_reads import content_of, is_within

KEPT_GENERATIONS = 3
KEPT_SETTINGS = 100


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:16]


def remove_oldest(folder: str, kept: int) -> None:
    with contextlib.suppress(OSError):
        folders = sorted((entry.stat().st_mtime, entry.path) for entry in os.scandir(folder) if entry.is_dir())
        for _, old in folders[:-kept]:
            shutil.rmtree(old, ignore_errors=True)


class Generation:
    """`folder` stands for the plugins' settings, the installed versions, and all else that they were seen to read."""

    def __init__(self, base: str, loader: Loader, plugins: list[Any], entries: dict[str, str]) -> None:
        from mypy.plugin import ReportConfigContext

        self.loader = loader
        self.folder = base
        self.is_reported = False
        self.listing = os.path.join(base, "read-by-plugins.txt") if plugins else None
        if not self.listing:
            return
        names = {folder: os.listdir(folder) for folder in loader.folders if os.path.isdir(folder)}
        self.installed = {key: sorted(n for n in found if n.endswith(".dist-info")) for key, found in names.items()}
        self.known: set[str] = set()
        with contextlib.suppress(OSError), open(self.listing, encoding="utf-8") as stream:
            self.known = set(stream.read().splitlines())
        self.note_new_files()
        versions = [found for found in self.installed.values() if found]
        code = digest([entries, versions, [(file, content_of(file)) for file in sorted(self.known)]])
        if not os.path.isdir(os.path.join(base, code)):
            remove_oldest(base, KEPT_GENERATIONS)
        context = ReportConfigContext("builtins", "builtins.pyi", False)
        settings = [plugin.report_config_data(context) for plugin in plugins]
        self.is_reported = any(report is not None for report in settings[:-1])
        own = {module.__name__ for file, module in loader.modules().items() if is_within(file, loader.root)}
        # A plugin's report says what it has made of a test's files. Without one, any of them may change any library.
        self.names_test_files = any(type(plugin).__module__ in own for plugin in plugins) or not self.is_reported
        self.tests = self.test_files()
        self.folder = os.path.join(base, code, digest([self.tests, settings]))
        if not os.path.isdir(self.folder):
            remove_oldest(os.path.dirname(self.folder), KEPT_SETTINGS)

    def test_files(self) -> list[tuple[str, str | None]]:
        read = sorted(file for file in self.loader.files() if is_within(file, self.loader.root))
        return [(os.path.relpath(file), content_of(file)) for file in read if self.names_test_files]

    def has_new_files(self) -> bool:
        """Whether a plugin has first read a file during the check, for which the next folder's name will stand."""
        return bool(self.listing) and self.note_new_files()

    def has_new_test_files(self) -> bool:
        """Whether a plugin has first read one of the test's files during the check, for which no name can stand."""
        return bool(self.listing) and self.test_files() != self.tests

    def note_new_files(self) -> bool:
        """Lists what the plugins have read besides installed packages and the test. Returns whether any is new."""
        assert self.listing
        installed = [folder for folder, found in self.installed.items() if found]
        scratch = os.path.dirname(self.loader.root)
        passed_over = tuple(folder + os.sep for folder in [scratch, sys.base_prefix, *installed])
        new = sorted(file for file in self.loader.files() - self.known if not (file + os.sep).startswith(passed_over))
        self.known.update(new)
        if new:
            with contextlib.suppress(OSError), open(self.listing, "a", encoding="utf-8") as stream:
                stream.write("".join(f"{file}\n" for file in new))
        return bool(new)
