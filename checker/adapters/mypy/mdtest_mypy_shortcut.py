"""Skips the tests' own modules in a run that fills the cache, since such a run is repeated anyway."""

from __future__ import annotations

import contextlib
import gc
import os
from typing import Any

from mdtest_mypy_cache import dependents_of, importers_in, split_graph

# Tests with fewer bytes than this are checked in less time than it takes to find mypy's modules.
WORTHWHILE_BYTES = 10_000


def graph_in_progress(stdout: object) -> dict[str, Any]:
    """mypy returns its modules only when the build ends, so they are looked up through the garbage collector."""
    from mypy.build import State

    states: list[Any] = [item for item in gc.get_objects() if type(item) is State]
    return {state.id: state for state in states if state.manager.stdout is stdout}


class Shortcut:
    """Once mypy caches a library, empties each module of the tests on which no library depends.

    `stdout` is the stream that this build was given. It tells this build's modules from those of earlier builds.
    """

    def __init__(
        self, sources: list[Any], in_place: set[str], root: str, test_roots: list[str], stdout: object
    ) -> None:
        self.in_place = in_place
        self.root = root
        self.stdout = stdout
        self.emptied: set[str] = set()
        entries = [entry for folder in test_roots if os.path.isdir(folder) for entry in os.listdir(folder)]
        self.own_names = set() if in_place else {entry.partition(".")[0].removesuffix("-stubs") for entry in entries}
        self.is_pending = False
        with contextlib.suppress(OSError):
            self.is_pending = sum(os.path.getsize(source.path) for source in sources if source.path) >= WORTHWHILE_BYTES

    def on_cached(self, module: str) -> None:
        if not self.is_pending or module in self.in_place or module.partition(".")[0] in self.own_names:
            return
        self.is_pending = False
        # If mypy's internals differ, nothing is emptied and the tests are checked as usual.
        with contextlib.suppress(ImportError, AttributeError, KeyError, TypeError):
            graph = graph_in_progress(self.stdout)
            own, anchors = split_graph(graph, self.root)
            unimported = (self.in_place & graph.keys()) - importers_in(graph).keys()
            for name in own | unimported:
                if graph[name].tree is not None and os.path.relpath(graph[name].path) not in anchors:
                    self.emptied.add(name)
                    graph[name].tree.defs = []

    def affected_a_library(self, graph: dict[str, Any]) -> bool:
        """Whether a library depends on an emptied module after all. Nothing may be cached then."""
        if not self.emptied:
            return False
        return not dependents_of(importers_in(graph), self.emptied) <= split_graph(graph, self.root)[0] | self.emptied
