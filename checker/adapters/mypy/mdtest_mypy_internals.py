"""Checks that mypy's internals are as the worker expects. Any release of mypy may change them."""

from __future__ import annotations

import importlib
import os
import re
import sys
from typing import Any

from mdtest_mypy_cache import DATA_SUFFIXES, file_system_cache

# The functions that the worker calls, with the parameters that it passes. It passes all of them by name.
FUNCTIONS = {
    "main.process_options": ["args", "stdout", "stderr", "fscache"],
    "build.build": ["sources", "options", "flush_errors", "fscache", "stdout", "stderr", "extra_plugins"],
    "build.load_plugins_from_config": ["options", "errors", "stdout"],
    "util.count_stats": ["messages"],
    "util.FancyFormatter.format_error": ["n_errors", "n_files", "n_sources", "blockers", "use_color"],
    "util.FancyFormatter.format_success": ["n_sources", "use_color"],
}

# The attributes that the worker reads or sets. To set one that mypy no longer reads would fail silently.
ATTRIBUTES = {
    "build.BuildResult": ["graph", "manager"],
    "build.BuildManager": ["missing_modules"],
    "build.State": ["path", "dependencies", "ancestors"],
    "modulefinder.BuildSource": ["path", "module"],
    "options.Options": ["cache_dir", "config_file", "plugins"],
}


def lookup(dotted_name: str) -> Any:
    module, *names = dotted_name.split(".")
    found = importlib.import_module(f"mypy.{module}")
    for name in names:
        found = getattr(found, name)
    return found


def has_parameter(function: Any, name: str) -> bool:
    if code := getattr(function, "__code__", None):
        return name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    # Older compiled releases have no signatures. A call with an unknown parameter then fails, which is reported too.
    signature = getattr(function, "__text_signature__", None)
    return signature is None or re.search(rf"[( ]{name}[,=)]", signature) is not None


def has_attribute(kind: type, name: str) -> bool:
    # A compiled class lists the attributes of its instances. Any other class sets them in `__init__`.
    code = getattr(vars(kind).get("__init__"), "__code__", None)
    return hasattr(kind, name) or (code is not None and name in code.co_names)


def changed_names() -> list[str]:
    parameters = [
        f"mypy.{function} has no parameter {name}"
        for function, names in FUNCTIONS.items()
        for name in names
        if not has_parameter(lookup(function), name)
    ]
    attributes = [
        f"mypy.{kind} has no attribute {name}"
        for kind, names in ATTRIBUTES.items()
        for name in names
        if not has_attribute(lookup(kind), name)
    ]
    return parameters + attributes


def use_packages(folders: list[str]) -> None:
    """Makes mypy take these folders for the installed packages."""
    from mypy import modulefinder, pyinfo

    pyinfo.getsearchdirs = lambda: (folders, [])
    modulefinder.get_search_dirs.cache_clear()


def can_set_packages(folder: str) -> bool:
    use_packages([folder])
    return bool(lookup("modulefinder.get_search_dirs")(sys.executable) == ([folder], []))


def can_refine_file_times() -> bool:
    files = file_system_cache()
    return bool(files.isfile(__file__) and files.stats)


def can_hold_cache_writes(folder: str) -> bool:
    """Whether mypy finishes a cache file with `os.replace`, which is where the worker keeps tests out of the cache."""
    store = lookup("metastore.FilesystemMetadataStore")(folder)
    written: list[str] = []
    real_replace, os.replace = os.replace, lambda draft, _target: written.append(draft)  # type: ignore[assignment, misc]
    try:
        store.write(f".mypy-probe-{os.getpid()}", b"")
    finally:
        os.replace = real_replace
    for draft in written:
        os.remove(draft)
    return len(written) == 1


def can_read_cache_names() -> bool:
    names = lookup("build.get_cache_names")("a.b", os.path.join("a", "b.py"), lookup("options.Options")())
    return any(os.path.join("a", "b") + suffix in names for suffix in DATA_SUFFIXES)


def find_incompatibility(scratch: str) -> str | None:
    """Describes the first thing that is not as expected. `scratch` is a folder in which it may write."""
    try:
        if changed := changed_names():
            return changed[0]
        if not can_set_packages(scratch):
            return "it finds installed packages in another way"
        if not can_refine_file_times():
            return "it reads the times of files in another way"
        if not (can_hold_cache_writes(scratch) and can_read_cache_names()):
            return "it writes its cache in another way"
    except Exception as error:  # noqa: BLE001 - a changed mypy can fail in any way
        return f"{type(error).__name__}: {error}"
    return None
