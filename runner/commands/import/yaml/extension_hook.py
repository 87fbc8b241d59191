"""Runs a hook of pytest-mypy-plugins on cases that come as JSON on standard input, and prints what it made of them."""

from __future__ import annotations

import dataclasses
import importlib
import json
import os
import pathlib
import sys
import tempfile
import traceback
import types
from collections.abc import Callable
from typing import Any

Json = dict[str, Any]


@dataclasses.dataclass
class File:
    path: str
    content: str


class Options(types.SimpleNamespace):
    def __getattr__(self, name: str) -> None:
        """An option of pytest's that was not given."""
        if name.startswith("_"):
            raise AttributeError(name)


def runner_module(name: str) -> Any:
    """A module of pytest-mypy-plugins. Where that is not installed, one that holds the names which hooks import."""
    try:
        return importlib.import_module(name)
    except ImportError:
        module = sys.modules[name] = types.ModuleType(name)
        vars(module).update(File=File, YamlTestItem=types.SimpleNamespace, __path__=[])
        return module


def expectations(case: Json, files: list[Any]) -> list[Any]:
    utils = runner_module("pytest_mypy_plugins.utils")
    if not hasattr(utils, "extract_output_matchers_from_out"):
        return []
    regex = bool(case["raw"].get("regex"))
    found = [utils.extract_output_matchers_from_comments(one.path, one.content.split("\n"), regex) for one in files]
    parts = [*found, utils.extract_output_matchers_from_out(case["out"], {}, regex)]
    return [matcher for part in parts for matcher in part]


def item_for(case: Json, request: Json, scratch: str) -> types.SimpleNamespace:
    """What the hook would get from pytest, as far as it can matter to a case."""
    root, place, base = pathlib.Path.cwd(), pathlib.Path(case["file"]), request.get("base")
    ini, toml = (None, base) if base and base.endswith(".toml") else (base, None)
    option = Options(mypy_ini_file=ini, mypy_pyproject_toml_file=toml, mypy_testing_base=scratch)
    config = types.SimpleNamespace(option=option, rootdir=root, rootpath=root)
    config.getoption = lambda name, default=None: getattr(option, name.lstrip("-").replace("-", "_")) or default
    make_file = runner_module("pytest_mypy_plugins.collect").File
    files = [make_file(path=file["path"], content=file["content"]) for file in case["files"]]
    return types.SimpleNamespace(
        name=case["name"],
        nodeid=f"{os.path.relpath(place)}::{case['name']}",
        path=place,
        fspath=place,
        config=config,
        parent=types.SimpleNamespace(config=config, path=place, fspath=place, name=place.name),
        files=files,
        starting_lineno=case["line"],
        expected_output=expectations(case, files),
        environment_variables=case["env"],
        additional_mypy_config=case["config"],
        parsed_test_data=case["raw"],
        expect_fail=bool(case["raw"].get("expect_fail")),
        disable_cache=bool(case["raw"].get("disable_cache")),
        same_process=False,
        root_directory=scratch,
        incremental_cache_dir=os.path.join(scratch, ".mypy_cache"),
        base_ini_fpath=ini,
        base_pyproject_toml_fpath=toml,
    )


def apply(hook: Callable[[Any], object], item: types.SimpleNamespace) -> Json:
    def expected() -> list[Json]:
        names = ("fname", "lnum", "severity", "message", "regex", "col")
        return [{name: getattr(one, name) for name in names} for one in item.expected_output]

    variables, before = dict(os.environ), expected()
    try:
        hook(item)
    except BaseException as error:
        # pytest's own outcomes are no `Exception`.
        if type(error).__name__ != "Skipped":
            raise
        return {"skip": True}
    added = {name: value for name, value in os.environ.items() if variables.get(name) != value}
    os.environ.clear()
    os.environ.update(variables)
    base = item.base_pyproject_toml_fpath or item.base_ini_fpath
    return {
        "files": [{"path": str(file.path), "content": file.content} for file in item.files],
        "env": [f"{name}={value}" for name, value in {**added, **item.environment_variables}.items()],
        "mypy_config": item.additional_mypy_config,
        "expect_fail": bool(item.expect_fail),
        "base": base and os.path.abspath(base),
        "expected": None if expected() == before else expected(),
    }


def run(request: Json) -> Json:
    sys.path[0] = os.getcwd()
    results: list[Json] = []
    loaded = False
    try:
        for part in ("", ".collect", ".item"):
            runner_module(f"pytest_mypy_plugins{part}")
        module, _, function = request["hook"].rpartition(".")
        hook = getattr(importlib.import_module(module), function)
        loaded = True
        with tempfile.TemporaryDirectory() as scratch:
            for case in request["cases"]:
                results.append(apply(hook, item_for(case, request, scratch)))
    except BaseException as error:  # noqa: BLE001 - whatever the hook raises is the user's to see
        frames = [frame for frame in traceback.extract_tb(error.__traceback__)[1:] if os.path.isfile(frame.filename)]
        place = f" ({os.path.relpath(frames[-1].filename)}:{frames[-1].lineno})" if loaded and frames else ""
        return {"error": f"{type(error).__name__}: {error}{place}", "at": len(results) if loaded else None}
    return {"results": results}


answer = os.fdopen(os.dup(1), "w", encoding="utf-8")
os.dup2(2, 1)
answer.write(json.dumps(run(json.loads(sys.stdin.buffer.read()))))
answer.flush()
