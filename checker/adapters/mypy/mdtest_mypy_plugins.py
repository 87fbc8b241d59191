"""Loads mypy's plugins, and tracks the files that they depend on."""

from __future__ import annotations

import functools
import gc
import importlib
import importlib.machinery
import os
import sys
import types
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from mdtest_mypy_reads import is_within, note_reads


class Loader:
    """An import hook for mypy, its plugins and a test's modules. On `sys.path`, mypy would take them for installed."""

    def __init__(self, tool: str, folders: list[str], root: str) -> None:
        self.tool = tool
        self.folders = [tool, *folders]
        self.root = root
        self.missed: set[str] = set()
        self.opened: set[str] = set()
        self.preload_failed = False
        # These are listed once. Touching them again in a forked process would make it copy their memory.
        self.preloaded: dict[str, types.ModuleType] = {}
        self.preloaded_names: set[str] = set()
        self.is_ours = functools.cache(self._is_ours)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, _target: object = None
    ) -> importlib.machinery.ModuleSpec | None:
        if path is not None:
            return None
        spec = importlib.machinery.PathFinder.find_spec(name, self.folders)
        if spec is None:
            self.missed.add(name)
        return spec

    def find_distributions(self, context: Any) -> Any:
        from importlib.metadata import DistributionFinder, MetadataPathFinder

        return MetadataPathFinder.find_distributions(DistributionFinder.Context(name=context.name, path=self.folders))

    def install(self) -> None:
        sys.meta_path.append(self)
        note_reads(self.opened, self.is_ours)

    def _is_ours(self, file: str) -> bool:
        return is_within(file, self.tool) or os.path.dirname(file) == os.path.dirname(__file__)

    def preload(self, modules: Iterable[str]) -> None:
        """Imports modules while no test's files can be imported."""
        start = os.getcwd()
        os.chdir(self.root)
        try:
            for name in modules:
                importlib.import_module(name)
        except BaseException:  # noqa: BLE001 - a plugin may need a test's files; a real error comes up again later
            self.preload_failed = True
        self.preloaded, self.preloaded_names = self.modules(), set(sys.modules)
        os.chdir(start)
        gc.freeze()

    def needs_fresh_start(self, roots: list[str]) -> bool:
        """Whether preloading failed, or tried to import a module that this test has."""
        names = {entry.partition(".")[0] for root in roots if os.path.isdir(root) for entry in os.listdir(root)}
        return self.preload_failed or not names.isdisjoint(self.missed)

    def load(self, options: Any, roots: list[str], output: TextIO) -> tuple[list[Any], dict[str, str]]:
        """Returns the plugins and mypy's hash of each. Removes them from the options, or mypy would load them again."""
        from mypy import build, errors

        self.folders += [root for root in roots if root not in self.folders]
        plugins, hashes = build.load_plugins_from_config(options=options, errors=errors.Errors(options), stdout=output)
        options.plugins = []
        self.opened.discard(os.path.abspath(options.config_file))
        return [*plugins, dependency_tracking_plugin(options, plugins)] if plugins else [], hashes

    def modules(self) -> dict[str, types.ModuleType]:
        """The modules that the plugins have imported, by their files."""
        found = dict(self.preloaded)
        for module in [sys.modules[name] for name in sorted(sys.modules.keys() - self.preloaded_names)]:
            file = vars(module).get("__file__") if isinstance(module, types.ModuleType) else None
            if isinstance(file, str) and (place := self.plugin_file(file)):
                found[place] = module
        return found

    def plugin_file(self, file: str) -> str | None:
        is_provided = any(is_within(file, folder) for folder in self.folders)
        is_standard = is_within(file, os.path.dirname(os.__file__)) and not is_provided
        return None if is_standard or self.is_ours(file) else os.path.abspath(file)

    def files(self) -> set[str]:
        return {*self.modules(), *self.opened}


def dependency_tracking_plugin(options: Any, plugins: list[Any]) -> Any:
    """Invalidates a cached module when the dependencies that plugins add to it change, which mypy does not notice."""
    from mypy.nodes import MypyFile
    from mypy.plugin import Plugin

    class DependencyTracker(Plugin):
        def report_config_data(self, ctx: Any) -> Any:
            file = MypyFile([], [])
            file._fullname, file.path, file.is_stub = ctx.id, ctx.path, ctx.path.endswith(".pyi")
            try:
                return sorted({name for plugin in plugins for _, name, _ in plugin.get_additional_deps(file)})
            except Exception:  # noqa: BLE001 - the plugin needs the file's content
                return None

    return DependencyTracker(options)
