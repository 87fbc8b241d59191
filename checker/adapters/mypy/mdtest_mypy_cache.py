"""Shares mypy's cache of typeshed and libraries among tests and runs, without changing any result."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib.machinery
import json
import marshal
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from typing import Any

from mdtest_mypy_generations import Generation, digest, remove_oldest
from mdtest_mypy_reads import content_of, is_within

KEPT_VARIANTS = 200
ANCHORS = "anchors.json"
DATA_SUFFIXES = (".data.ff", ".data.json")

real_stat = os.stat
real_replace = os.replace
# Maps each cache file that mypy has written to the temporary file in which it is held back until the check is over.
held: dict[str, str] = {}


def show_held_files() -> None:
    """mypy asks for the time of a cache file right after writing it, when the file is still held back."""

    def stat(path: Any, **options: Any) -> os.stat_result:
        return real_stat(held.get(path, path) if isinstance(path, str) else path, **options)

    os.stat = stat


def with_change_stamp(result: os.stat_result) -> os.stat_result:
    """The same result, but with a modification time whose whole seconds change with every write."""
    fields = {name: getattr(result, name) for name in ("st_atime", "st_ctime", "st_mtime_ns")}
    stamp = hash((result.st_mtime_ns, result.st_ctime_ns, result.st_ino)) % 2**50
    return os.stat_result(tuple(result), {**fields, "st_mtime": float(stamp)})


def file_system_cache() -> Any:
    """The view of the disk that mypy gets. Plugins do not use it, so they see the true times of files.

    mypy trusts its cache if a file's size and its time in whole seconds are the same, and would miss a quick edit.
    """
    from mypy.fscache import FileSystemCache

    class StampingCache(FileSystemCache):
        def flush(self) -> None:
            super().flush()
            self.stats: dict[str, os.stat_result | None] = {}

        def stat_or_none(self, path: str) -> os.stat_result | None:
            if path not in self.stats:
                result = super().stat_or_none(path)
                self.stats[path] = with_change_stamp(result) if result and path.endswith((".py", ".pyi")) else result
            return self.stats[path]

    return StampingCache()


def cache_bytecode(folder: str, root: str) -> None:
    """Caches the plugins' bytecode in `folder`, since mdtest must not write `__pycache__` beside the user's files."""
    loader = importlib.machinery.SourceFileLoader
    compile_source = loader.source_to_code

    def source_to_code(self: Any, data: Any, path: Any, *args: Any, **options: Any) -> Any:
        if not isinstance(data, bytes) or is_within(str(path), root):
            return compile_source(self, data, path, *args, **options)
        file = os.path.join(folder, hashlib.sha256(f"{sys.version}{path}".encode() + data).hexdigest()[:32])
        with contextlib.suppress(OSError, EOFError, ValueError), open(file, "rb") as stream:
            return marshal.loads(stream.read())
        code = compile_source(self, data, path, *args, **options)
        with contextlib.suppress(OSError):
            os.makedirs(folder, exist_ok=True)
            with open(f"{file}.{os.getpid()}", "wb") as target:
                marshal.dump(code, target)
            real_replace(f"{file}.{os.getpid()}", file)
        return code

    loader.source_to_code = source_to_code  # type: ignore[method-assign]


def is_same_file(first: str, second: str) -> bool:
    try:
        return os.path.samestat(real_stat(first), real_stat(second))
    except OSError:
        return False


def split_graph(graph: dict[str, Any], root: str) -> tuple[set[str], list[str]]:
    """The test's own modules, and the paths of those among them on which some library depends."""
    own = {name for name, state in graph.items() if is_within(os.path.abspath(state.path or "."), root)}
    waiting = [name for name in graph if name not in own]
    anchors: set[str] = set()
    while waiting:
        state = graph[waiting.pop()]
        new = own.intersection([*state.dependencies, *(state.ancestors or [])]) - anchors
        anchors |= new
        waiting += new
    return own, [os.path.relpath(graph[name].path) for name in anchors]


def importers_in(graph: dict[str, Any]) -> dict[str, list[str]]:
    importers: dict[str, list[str]] = {}
    for name, state in graph.items():
        for other in [*state.dependencies, *(state.ancestors or [])]:
            importers.setdefault(other, []).append(name)
    return importers


def dependents_of(importers: dict[str, list[str]], modules: set[str]) -> set[str]:
    """These modules and all that depend on one of them, however indirectly."""
    found, waiting = set(modules), list(modules)
    while waiting:
        new = set(importers.get(waiting.pop(), [])) - found
        found |= new
        waiting += new
    return found


def checked_too_early(graph: dict[str, Any], tests: set[str], analysed: set[str]) -> set[str]:
    """The tests that use a newly analysed module. Their messages may differ once that module comes from the cache."""
    importers = importers_in(graph)

    def is_early(name: str) -> bool:
        used = {*graph[name].dependencies, *(graph[name].ancestors or [])}
        # Modules that import one another are always analysed together.
        return bool((used & analysed) - dependents_of(importers, {name}))

    return {name for name in tests & analysed & graph.keys() if is_early(name)}


class SharedCache:
    """Adds entries to mypy's cache only after the check, and never for a module of a suite.

    A library may depend on a module that tests supply, such as a settings module. Such modules are called anchors.
    The cache has a variant, which is a folder, for each content of the anchors, so that one test never replaces an
    entry that another needs. A module that depends on no anchor goes into the variant that the check started from,
    so that later variants have it too.
    """

    def __init__(self, generation: Generation, root: str, on_cached: Callable[[str], None]) -> None:
        self.generation = generation
        self.on_cached = on_cached
        self.root = root
        self.twin: str | None = None
        self.anchors: dict[str, str | None] = {}
        content = functools.cache(content_of)
        for name in os.listdir(generation.folder) if os.path.isdir(generation.folder) else []:
            with contextlib.suppress(OSError, ValueError), open(os.path.join(generation.folder, name, ANCHORS)) as file:
                anchors = json.load(file)
                if len(anchors) > len(self.anchors) and all(content(path) == old for path, old in anchors.items()):
                    self.anchors = anchors
        self.folder = self.variant(self.anchors)

    def use_twin(self, own_modules: set[str]) -> None:
        """Switches to a second folder that has the same entries, except that it keeps its own for these modules.

        A module has one entry in a folder, so two texts of a test that are checked in turn would evict each other.
        """
        first, twin = self.folder, f"{self.folder}-twin"
        for folder, _, names in os.walk(first):
            with contextlib.suppress(OSError):
                os.makedirs(twin + folder[len(first) :], exist_ok=True)
                for source in (os.path.join(folder, name) for name in names if name.endswith((".ff", ".json"))):
                    target = twin + source[len(first) :]
                    if self.module_of(source) not in own_modules and not is_same_file(source, target):
                        os.link(source, f"{target}.{os.getpid()}")
                        real_replace(f"{target}.{os.getpid()}", target)
        self.folder = self.twin = twin

    def variant(self, anchors: dict[str, str | None]) -> str:
        return self.twin or os.path.join(self.generation.folder, digest(sorted(anchors.items())))

    def create_variant(self, anchors: dict[str, str | None]) -> None:
        """Creates a variant with the entries of the current one."""
        remove_oldest(self.generation.folder, KEPT_VARIANTS)
        staging = tempfile.mkdtemp(dir=self.generation.folder)
        try:
            # Files that wait to be published end in a random name.
            ignored = shutil.ignore_patterns(ANCHORS, "*.ff.*", "*.json.*")
            shutil.copytree(self.folder, staging, copy_function=os.link, ignore=ignored, dirs_exist_ok=True)
            with open(os.path.join(staging, ANCHORS), "w") as file:
                json.dump(anchors, file)
            os.rename(staging, self.variant(anchors))
        except OSError:
            shutil.rmtree(staging, ignore_errors=True)

    def __enter__(self) -> SharedCache:  # noqa: PYI034
        def replace(source: Any, target: Any, **options: Any) -> None:
            if isinstance(target, str) and is_within(target, self.folder):
                if target in held:
                    os.remove(held.pop(target))
                held[target] = source
                if target.endswith(DATA_SUFFIXES):
                    self.on_cached(self.module_of(target))
            else:
                real_replace(source, target, **options)

        os.replace = replace  # type: ignore[assignment]
        return self

    def module_of(self, target: str) -> str:
        # The path is <folder>/<version>/<module, as folders>.<kind>.<format>
        *parts, last = target[len(self.folder) + 1 :].split(os.sep)[1:] or [""]
        return ".".join([*parts, last.partition(".")[0]]).removesuffix(".__init__")

    def release(self, targets: list[str], variant: str) -> None:
        for target in targets:
            os.makedirs(os.path.dirname(variant + target[len(self.folder) :]), exist_ok=True)
            real_replace(held[target], variant + target[len(self.folder) :])
            del held[target]

    def publish(self, graph: dict[str, Any], only_below: str | None, in_place: set[str], emptied: set[str]) -> bool:
        """Moves the held files into the cache. Returns whether the check must be repeated with the fuller cache.

        With `only_below`, only the modules in that folder are cached. `in_place` are the tests in the user's project.
        They are cached like libraries, with their errors, but only when their messages can no longer change.
        """
        own, paths = split_graph(graph, self.root)
        libraries = {name for name in graph.keys() - own if not only_below or is_within(graph[name].path, only_below)}
        analysed = {target: name for target in held if (name := self.module_of(target)) in libraries}
        early = checked_too_early(graph, in_place, set(analysed.values())) | emptied
        shared = {target: name for target, name in analysed.items() if name not in early}
        if not shared:
            return False
        if self.generation.has_new_files():
            return True
        if self.generation.has_new_test_files():
            return False
        anchored = dependents_of(importers_in(graph), own)
        anchors = {**self.anchors, **{path: content_of(path) for path in paths}}
        variant = self.variant(anchors)
        with contextlib.suppress(OSError):
            self.release([target for target, name in shared.items() if name not in anchored], self.folder)
            if not os.path.isdir(variant):
                self.create_variant(anchors)
            if os.path.isdir(variant):
                self.release([target for target, name in shared.items() if name in anchored], variant)
        # mypy analyses a library that imports a test's module in every run, but rewrites its data only if that changed.
        published = {target: name for target, name in shared.items() if target not in held}
        is_warmer = any(target.endswith(DATA_SUFFIXES) or name not in anchored for target, name in published.items())
        return is_warmer and bool(early or not in_place)

    def __exit__(self, *_: object) -> None:
        os.replace = real_replace
        while held:
            with contextlib.suppress(OSError):
                os.remove(held.popitem()[1])
