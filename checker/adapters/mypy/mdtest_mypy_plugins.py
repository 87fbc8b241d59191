"""Loads mypy's plugins, and notices what they read and what they keep."""

from __future__ import annotations

import builtins
import functools
import gc
import importlib
import importlib.machinery
import io
import itertools
import os
import sys
import types
from collections.abc import Iterable, Sequence
from typing import Any, TextIO


def is_within(path: str, folder: str) -> bool:
    return path.startswith(folder + os.sep)


class Loader:
    """Finds mypy, its plugins and, last, a test's modules. On `sys.path` they would count as installed."""

    def __init__(self, tool: str, folders: list[str], root: str) -> None:
        self.tool = tool
        self.folders = [tool, *folders]
        self.root = root
        self.missed: set[str] = set()
        self.opened: set[str] = set()
        self.spoilt = False
        # A forked copy that looked at these modules again would have to copy the memory that they are in.
        self.preloaded: dict[str, types.ModuleType] = {}
        self.passed_over: set[str] = set()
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
        real_open = builtins.open

        def noting_open(file: Any, *args: Any, **options: Any) -> Any:
            # mypy's compiled code has no frames, so what it opens seems to be opened by the code that called it.
            caller = sys._getframe(1).f_code.co_filename
            if isinstance(file, (str, os.PathLike)) and not self.is_ours(caller):
                self.opened.add(os.path.abspath(os.fsdecode(file)))
            return real_open(file, *args, **options)

        builtins.open = io.open = noting_open

    def _is_ours(self, file: str) -> bool:
        return is_within(file, self.tool) or os.path.dirname(file) == os.path.dirname(__file__)

    def preload(self, modules: Iterable[str]) -> None:
        """Imports modules out of sight of any test."""
        start = os.getcwd()
        os.chdir(self.root)
        try:
            for name in modules:
                importlib.import_module(name)
        except BaseException:  # noqa: BLE001 - it may need a test's files, and is otherwise reported on the next try
            self.spoilt = True
        self.preloaded, self.passed_over = self.modules(), set(sys.modules)
        os.chdir(start)
        gc.freeze()

    def needs_fresh_start(self, roots: list[str]) -> bool:
        """Whether the preloaded modules might have come out otherwise with this test's files in sight."""
        names = {entry.partition(".")[0] for root in roots if os.path.isdir(root) for entry in os.listdir(root)}
        return self.spoilt or not names.isdisjoint(self.missed)

    def load(self, options: Any, roots: list[str], output: TextIO) -> tuple[list[Any], dict[str, str]]:
        """The plugins, and mypy's hash of each one's module. They are taken out of the options, to be loaded once."""
        from mypy import build, errors

        self.folders += [root for root in roots if root not in self.folders]
        plugins, entries = build.load_plugins_from_config(options, errors.Errors(options), output)
        options.plugins = []
        self.opened.discard(os.path.abspath(options.config_file))
        return [*plugins, witness(options, plugins)] if plugins else [], entries

    def modules(self) -> dict[str, types.ModuleType]:
        """The modules that are there for the plugins' sake, by their files."""
        found = dict(self.preloaded)
        for module in [sys.modules[name] for name in sorted(sys.modules.keys() - self.passed_over)]:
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


def witness(options: Any, plugins: list[Any]) -> Any:
    """mypy asks for a module's added dependencies only when it parses it. Here a change in them voids its cache."""
    from mypy.nodes import MypyFile
    from mypy.plugin import Plugin

    class Witness(Plugin):
        def report_config_data(self, ctx: Any) -> Any:
            file = MypyFile([], [])
            file._fullname, file.path, file.is_stub = ctx.id, ctx.path, ctx.path.endswith(".pyi")
            try:
                return sorted({name for plugin in plugins for _, name, _ in plugin.get_additional_deps(file)})
            except Exception:  # noqa: BLE001 - the plugin needs the file's content
                return None

    return Witness(options)


class State:
    """All that the plugins can reach of their own, to compare before and after a check."""

    def __init__(self, plugins: list[Any], loader: Loader) -> None:
        self.loader = loader
        self.variables = dict(os.environ)
        modules = loader.modules().values()
        self.own = {module.__name__ for module in modules}
        self.plugins = plugins[:-1]
        self.parts: dict[int, tuple[object, list[object]]] = {}
        waiting: list[object] = [*self.plugins, *(vars(module) for module in modules)]
        while waiting:
            item = waiting.pop()
            if id(item) not in self.parts:
                self.parts[id(item)] = (item, self.parts_of(item))
                waiting += filter(self.is_own, self.parts[id(item)][1])

    def is_own(self, item: object) -> bool:
        kind = type(item)
        if kind in (str, int, bytes, float) or issubclass(kind, (types.ModuleType, types.CodeType)):
            return False
        if issubclass(kind, (type, types.FunctionType)):
            return item.__module__ in self.own
        # What these hold is Python's or mypy's own bookkeeping.
        foreign = ("mypy", "_abc", "weakref", "_weakrefset", "logging", "typing", "_frozen_importlib", "_io")
        is_foreign = str(kind.__module__).startswith(foreign) and kind.__module__ not in self.own
        return item is not vars(builtins) and not is_foreign

    def parts_of(self, item: Any) -> list[object]:
        kind = type(item)
        if kind is dict:
            kept = [pair for pair in item.items() if not issubclass(type(pair[1]), types.ModuleType)]
            return [part for pair in kept if pair[0] != "__warningregistry__" for part in pair]
        if kind is types.FunctionType:
            return [item.__closure__, item.__defaults__, item.__kwdefaults__, vars(item)]
        if kind in (itertools.count, bytearray):
            return [sys.intern(repr(item))]
        if issubclass(kind, type):
            return list(vars(item).values())
        try:
            # Python makes an object's dictionary only when it is first asked for.
            object.__getattribute__(item, "__dict__")
        except AttributeError:
            pass
        return gc.get_referents(item)

    def has_changed(self) -> bool:
        """Whether a plugin has kept something, or has looked at a test's files."""
        for plugin in self.plugins:
            # mypy itself puts the build's modules there.
            plugin._modules = None
        if dict(os.environ) != self.variables or any(is_within(file, self.loader.root) for file in self.loader.files()):
            return True
        return any(list(map(id, self.parts_of(item))) != list(map(id, parts)) for item, parts in self.parts.values())
