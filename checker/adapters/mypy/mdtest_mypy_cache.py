"""What mypy has learnt of typeshed and of libraries, shared among tests and runs without changing any result."""

from __future__ import annotations

import contextlib
import hashlib
import importlib.machinery
import json
import marshal
import os
import shutil
import sys
from typing import Any

from mdtest_mypy_plugins import Loader, is_within

KEPT_GENERATIONS = 3

real_stat = os.stat
real_replace = os.replace
# The files that mypy believes it has put into the cache, and where they wait meanwhile.
held: dict[str, str] = {}


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:16]


def content_of(file: str) -> str | None:
    try:
        with open(file, "rb") as stream:
            return hashlib.sha256(stream.read()).hexdigest()
    except OSError:
        return None


def sharpen_file_times() -> None:
    """mypy trusts its cache if a file's size and whole second are the same. This gives it a time that any write changes."""

    def stat(path: Any, **options: Any) -> os.stat_result:
        if not isinstance(path, str):
            return real_stat(path, **options)
        result = real_stat(held.get(path, path), **options)
        if not path.endswith((".py", ".pyi")) or sys._getframe(1).f_code.co_filename.startswith("<frozen importlib"):
            return result
        fields = {name: getattr(result, name) for name in ("st_atime", "st_ctime", "st_mtime_ns")}
        stamp = hash((result.st_mtime_ns, result.st_ctime_ns, result.st_ino)) % 2**50
        return os.stat_result(tuple(result), {**fields, "st_mtime": float(stamp)})

    os.stat = stat


def cache_bytecode(folder: str, root: str) -> None:
    """Keeps the plugins' compiled code by its source, since nothing is written beside the user's own files."""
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


def affected_by_test(graph: dict[str, Any], root: str) -> set[str]:
    """The test's own modules, and all that depend on them."""
    importers: dict[str, list[str]] = {}
    for name, state in graph.items():
        for dependency in [*state.dependencies, *(state.ancestors or [])]:
            importers.setdefault(dependency, []).append(name)
    waiting = [name for name, state in graph.items() if is_within(os.path.abspath(state.path or "."), root)]
    found = set(waiting)
    while waiting:
        new = set(importers.get(waiting.pop(), [])) - found
        found |= new
        waiting += new
    return found


class SharedCache:
    """A folder for each state of the plugins. It gets an entry only after the check, and only if no test had a part in it."""

    def __init__(self, base: str, loader: Loader, plugins: list[Any], entries: dict[str, str]) -> None:
        from mypy.plugin import ReportConfigContext

        self.loader = loader
        self.folder = base
        self.listing = os.path.join(base, "read-by-plugins.txt")
        self.has_plugins = bool(plugins)
        if not plugins:
            return
        names = {folder: os.listdir(folder) for folder in loader.folders if os.path.isdir(folder)}
        self.installed = {folder: sorted(n for n in found if n.endswith(".dist-info")) for folder, found in names.items()}
        self.known: set[str] = set()
        with contextlib.suppress(OSError), open(self.listing, encoding="utf-8") as stream:
            self.known = set(stream.read().splitlines())
        self.note_new_files()
        versions = [found for found in self.installed.values() if found]
        code = digest([entries, versions, [(file, content_of(file)) for file in sorted(self.known)]])
        # A test that brings its own plugin may change what it does to any library.
        own = {file: module.__name__ for file, module in loader.modules().items() if is_within(file, loader.root)}
        brings_plugin = any(type(plugin).__module__ in own.values() for plugin in plugins)
        tests = [content_of(file) for file in sorted(own) if brings_plugin]
        context = ReportConfigContext("builtins", "builtins.pyi", False)
        if not os.path.isdir(os.path.join(base, code)):
            self.remove_old_generations(base)
        self.folder = os.path.join(base, code, digest([tests, [plugin.report_config_data(context) for plugin in plugins]]))

    def note_new_files(self) -> bool:
        """Lists what the plugins have read besides installed packages and the test. Returns whether any of it is new."""
        passed_over = [self.loader.root, sys.base_prefix, *(folder for folder, found in self.installed.items() if found)]
        files = {file for file in self.loader.files() if not any(is_within(file, folder) for folder in passed_over)}
        new = sorted(files - self.known)
        self.known |= files
        if new:
            with contextlib.suppress(OSError), open(self.listing, "a", encoding="utf-8") as stream:
                stream.write("".join(f"{file}\n" for file in new))
        return bool(new)

    @staticmethod
    def remove_old_generations(base: str) -> None:
        with contextlib.suppress(OSError):
            folders = sorted((entry.stat().st_mtime, entry.path) for entry in os.scandir(base) if entry.is_dir())
            for _, folder in folders[:-KEPT_GENERATIONS]:
                shutil.rmtree(folder, ignore_errors=True)

    def __enter__(self) -> SharedCache:  # noqa: PYI034
        def replace(source: Any, target: Any, **options: Any) -> None:
            if isinstance(target, str) and is_within(target, self.folder):
                if target in held:
                    os.remove(held.pop(target))
                held[target] = source
            else:
                real_replace(source, target, **options)

        os.replace = replace  # type: ignore[assignment]
        return self

    def publish(self, graph: dict[str, Any]) -> None:
        # The folder's name does not yet stand for a file that a plugin first read during the check.
        if not held or (self.has_plugins and self.note_new_files()):
            return
        affected = affected_by_test(graph, self.loader.root)
        for target in list(held):
            # The path is <folder>/<version>/<module, as folders>.<kind>.<format>
            _, *parts, last = os.path.relpath(target, self.folder).split(os.sep)
            module = ".".join([*parts, last.partition(".")[0]]).removesuffix(".__init__")
            if module.startswith("@") or (module in graph and module not in affected):
                with contextlib.suppress(OSError):
                    real_replace(held[target], target)
                    del held[target]

    def __exit__(self, *_: object) -> None:
        os.replace = real_replace
        while held:
            with contextlib.suppress(OSError):
                os.remove(held.popitem()[1])
