"""Detects whether mypy's plugins keep state from a check."""

from __future__ import annotations

import builtins
import contextvars
import gc
import itertools
import operator
import os
import sys
import types
from collections.abc import Iterator
from typing import Any

from mdtest_mypy_plugins import Loader
from mdtest_mypy_reads import is_within


class PluginState:
    """A snapshot of every object that belongs to the plugins, to compare with after a check."""

    def __init__(self, plugins: list[Any], loader: Loader) -> None:
        self.loader = loader
        self.variables = dict(os.environ)
        self.files = loader.modules().keys()
        modules = loader.modules().values()
        self.own = {module.__name__ for module in modules}
        # The last plugin is mdtest's own.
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
        foreign = ("mypy", "_abc", "logging", "typing", "_frozen_importlib", "_io")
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
        if kind is contextvars.ContextVar:
            return [item.get(None)]
        if kind.__module__ == "builtins" and issubclass(kind, Iterator):
            return [sys.intern(str(operator.length_hint(item))), *gc.get_referents(item)]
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
        # A module that was first imported during the check is not in the snapshot, so it may hold anything.
        if self.loader.modules().keys() != self.files:
            return True
        return any(list(map(id, self.parts_of(item))) != list(map(id, parts)) for item, parts in self.parts.values())
