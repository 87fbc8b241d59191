"""Runs mypy once for each line of JSON on standard input, and answers with a line of JSON."""

from __future__ import annotations

import gc
import importlib.machinery
import io
import json
import os
import site
import sys
import traceback
from collections.abc import Sequence
from typing import Any

real_stat = os.stat
real_replace = os.replace


class ToolFinder:
    """Finds mypy and its plugins. On `sys.path` they would count as installed for the tests too."""

    def __init__(self, folders: list[str]) -> None:
        self.folders = folders

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, _target: object = None
    ) -> importlib.machinery.ModuleSpec | None:
        return importlib.machinery.PathFinder.find_spec(name, self.folders) if path is None else None

    def find_distributions(self, context: Any) -> Any:
        from importlib.metadata import DistributionFinder, MetadataPathFinder

        return MetadataPathFinder.find_distributions(DistributionFinder.Context(name=context.name, path=self.folders))


def precise_stat(path: Any, **options: Any) -> os.stat_result:
    """mypy trusts its cache if a file's size and whole second are the same. This gives it microseconds."""
    result = real_stat(path, **options)
    if not isinstance(path, str) or not path.endswith((".py", ".pyi")):
        return result
    fields = {name: getattr(result, name) for name in ("st_atime", "st_ctime", "st_mtime_ns")}
    return os.stat_result(tuple(result), {**fields, "st_mtime": float(result.st_mtime_ns // 1000)})


def keep_out_of_cache(cache: str, modules: set[str]) -> None:
    """The cache is shared among tests and runs, so it takes libraries only, never a test's own modules."""

    def replace(source: Any, target: Any, **options: Any) -> None:
        if isinstance(target, str) and target.startswith(cache):
            # The path is <cache>/<version>/<top-level module>...
            parts = target[len(cache) :].strip(os.sep).split(os.sep)
            if len(parts) > 1 and parts[1].split(".")[0] in modules:
                os.remove(source)
                raise OSError("not cached")
        real_replace(source, target, **options)

    os.replace = replace  # type: ignore[assignment]


def check(request: dict[str, Any]) -> dict[str, Any]:
    from mypy import main, modulefinder, pyinfo

    pyinfo.getsearchdirs = lambda: (request["packages"], [])
    modulefinder.get_search_dirs.cache_clear()
    keep_out_of_cache(request["cache"], set(request["modules"]))
    stdout, stderr = io.StringIO(), io.StringIO()
    sys.stdout = sys.stderr = stderr
    status = 0
    try:
        main.main(args=request["args"], stdout=stdout, stderr=stderr, clean_exit=True)
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else 2
    except Exception:  # noqa: BLE001 - any crash is reported in mypy's own words
        traceback.print_exc(file=stderr)
        status = 2
    return {"stdout": stdout.getvalue(), "stderr": stderr.getvalue(), "status": status}


def serve() -> None:
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    sys.meta_path.append(ToolFinder(sys.argv[1:]))
    site.ENABLE_USER_SITE = False
    os.stat = precise_stat
    gc.disable()
    for count, line in enumerate(sys.stdin, start=1):
        answers.write(json.dumps(check(json.loads(line))) + "\n")
        answers.flush()
        if count % 10 == 0:
            gc.unfreeze()
            gc.collect()


serve()
