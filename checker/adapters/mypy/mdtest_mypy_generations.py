"""Gives each state of the plugins its own cache folder, so that mypy never reads what other plugin code produced."""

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
    """Chooses `folder` by the plugins' settings, the installed versions, and every file that the plugins have read."""

    def __init__(self, base: str, loader: Loader, plugins: list[Any], plugin_hashes: dict[str, str]) -> None:
        self.loader = loader
        self.folder = base
        self.plugins_report_config = False
        self.listing = os.path.join(base, "read-by-plugins.txt") if plugins else None
        if not self.listing:
            return
        names = {folder: os.listdir(folder) for folder in loader.folders if os.path.isdir(folder)}
        self.installed = {key: sorted(n for n in found if n.endswith(".dist-info")) for key, found in names.items()}
        self.known: set[str] = set()
        with contextlib.suppress(OSError), open(self.listing, encoding="utf-8") as stream:
            self.known = set(stream.read().splitlines())
        self.note_new_files()
        self.descend(self.describe_code(plugin_hashes), KEPT_GENERATIONS)
        self.descend(self.describe_settings(plugins), KEPT_SETTINGS)

    def descend(self, key: object, kept: int) -> None:
        """Moves `folder` to the subfolder for this key. If that is new, the oldest others are removed."""
        parent, self.folder = self.folder, os.path.join(self.folder, digest(key))
        if not os.path.isdir(self.folder):
            remove_oldest(parent, kept)

    def describe_code(self, plugin_hashes: dict[str, str]) -> object:
        versions = [found for found in self.installed.values() if found]
        return [plugin_hashes, versions, [(file, content_of(file)) for file in sorted(self.known)]]

    def describe_settings(self, plugins: list[Any]) -> object:
        from mypy.plugin import ReportConfigContext

        context = ReportConfigContext("builtins", "builtins.pyi", False)
        settings = [plugin.report_config_data(context) for plugin in plugins]
        # The last plugin is mdtest's own.
        self.plugins_report_config = any(report is not None for report in settings[:-1])
        own = {module.__name__ for file, module in self.loader.modules().items() if is_within(file, self.loader.root)}
        # A plugin's report says how a test's files affect it. Without a report, any of them may affect any library.
        is_in_test = any(type(plugin).__module__ in own for plugin in plugins)
        self.depends_on_test_files = is_in_test or not self.plugins_report_config
        self.tests = self.test_files()
        return [self.tests, settings]

    def test_files(self) -> list[tuple[str, str | None]]:
        read = sorted(file for file in self.loader.files() if is_within(file, self.loader.root))
        return [(os.path.relpath(file), content_of(file)) for file in read if self.depends_on_test_files]

    def has_new_files(self) -> bool:
        """Whether a plugin read a new file during the check. The next check then uses another folder."""
        return bool(self.listing) and self.note_new_files()

    def has_new_test_files(self) -> bool:
        """Whether a plugin read a new file of the test during the check. No folder is right for the result then."""
        return bool(self.listing) and self.test_files() != self.tests

    def note_new_files(self) -> bool:
        """Records what the plugins have read, except installed packages and the test. Returns whether any is new."""
        assert self.listing
        installed = [folder for folder, found in self.installed.items() if found]
        scratch = os.path.dirname(self.loader.root)
        ignored = tuple(folder + os.sep for folder in [scratch, sys.base_prefix, *installed])
        new = sorted(file for file in self.loader.files() - self.known if not (file + os.sep).startswith(ignored))
        self.known.update(new)
        if new:
            with contextlib.suppress(OSError), open(self.listing, "a", encoding="utf-8") as stream:
                stream.write("".join(f"{file}\n" for file in new))
        return bool(new)
