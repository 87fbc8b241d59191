"""Runs mypy once for each line of JSON on standard input, and answers with a line of JSON.

mypy and its plugins are imported once. Each request is then served by a copy of this process, so that whatever a
plugin keeps is gone before the next one.
"""

from __future__ import annotations

import gc
import io
import json
import os
import site
import subprocess
import sys
import traceback
from typing import Any

sys.path.append(os.path.dirname(__file__))
from mdtest_mypy_cache import SharedCache, cache_bytecode, sharpen_file_times
from mdtest_mypy_generations import Generation
from mdtest_mypy_plugins import Loader
from mdtest_mypy_shortcut import Shortcut
from mdtest_mypy_state import State

sys.path.pop()

Json = dict[str, Any]
START: Json = json.loads(sys.argv[1])
loader = Loader(START["tool"], START["folders"], START["root"])


def submodules(graph: Json) -> list[str]:
    """The submodules that were read, but for those that come with their package."""
    parents = {name: graph.get(name.rpartition(".")[0]) for name in graph}
    return [name for name, parent in parents.items() if parent and name not in parent.dependencies]


def build_and_report(request: Json, stdout: io.StringIO, stderr: io.StringIO) -> Json:
    """Does what mypy's command does, with a hand on the plugins and the cache."""
    from mypy import build, errors, fscache, main, modulefinder, pyinfo, util

    pyinfo.getsearchdirs = lambda: (request["packages"], [])
    modulefinder.get_search_dirs.cache_clear()
    files = fscache.FileSystemCache()
    sources, options = main.process_options(request["args"], stdout=stdout, stderr=stderr, fscache=files)
    options.config_file = request.get("pluginFile", options.config_file)
    messages: list[str] = []
    facts: Json = {}
    try:
        plugins, entries = loader.load(options, request["roots"], stderr)
    except errors.CompileError as error:
        return {"status": 2, "refusal": "\n".join(error.messages)}
    generation = Generation(request["cache"], loader, plugins, entries)
    state = State(plugins, loader) if plugins and (request["shared"] or not generation.is_reported) else None
    in_place = {source.module for source in sources} if request["inPlace"] else set()
    shortcut = Shortcut(sources if request["mayCutShort"] else [], in_place, loader.root, request["roots"], stdout)
    with SharedCache(generation, loader.root, shortcut.on_cached) as cache:
        options.cache_dir = cache.folder if request["incremental"] else os.devnull
        try:
            result = build.build(
                sources, options, None, lambda _, new, __: messages.extend(new), files, stdout, stderr, plugins
            )
            facts = {"missing": list(result.manager.missing_modules), "loaded": submodules(result.graph)}
            facts["stateful"] = state is not None and state.has_changed()
            # A plugin is not called for a cached module, and would then lack what it has kept from that.
            may_lack = facts["stateful"] and not generation.is_reported
            only_below = loader.tool if may_lack else None
            if not shortcut.has_spoilt(result.graph):
                facts["warmed"] = cache.publish(result.graph, only_below, in_place, shortcut.emptied)
        except errors.CompileError:
            pass
        except (Exception, SystemExit):
            # A crash may be the shortcut's fault, and otherwise happens again in the full run.
            if not shortcut.emptied:
                raise
    if shortcut.emptied:
        return {"status": 2, "cutShort": True, "warmed": facts.get("warmed", False)}
    formatter = util.FancyFormatter(stdout, stderr, False)
    count, _, paths = util.count_stats(messages)
    if count or not facts:
        summary = formatter.format_error(count, paths, len(sources), blockers=not facts, use_color=False)
    else:
        summary = formatter.format_success(len(sources), False)
    stdout.write("".join(f"{line}\n" for line in [*messages, summary]))
    return {"status": 2 if not facts else 1 if count else 0, **facts}


def check(line: str) -> str:
    stdout, stderr = io.StringIO(), io.StringIO()
    sys.stdout = sys.stderr = stderr
    try:
        answer = build_and_report(json.loads(line), stdout, stderr)
    except SystemExit as stop:
        stderr.write(stop.code if isinstance(stop.code, str) else "")
        answer = {"status": stop.code if isinstance(stop.code, int) else 2}
    except Exception:  # noqa: BLE001 - any crash is reported in mypy's own words
        traceback.print_exc(file=stderr)
        answer = {"status": 2}
    return json.dumps({"stdout": stdout.getvalue(), "stderr": stderr.getvalue(), **answer})


def check_in_fork(line: str) -> str:
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            with os.fdopen(writing, "w", encoding="utf-8") as pipe:
                pipe.write(check(line) + "\n")
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, encoding="utf-8") as pipe:
        answer = pipe.readline().strip()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return answer or json.dumps({"stdout": "", "stderr": "", "status": status or 2})


def check_in_new_process(line: str) -> str:
    start = json.dumps({**START, "preload": [], "inline": True})
    command = [sys.executable, "-I", "-S", "-B", "-X", "utf8", __file__, start]
    done = subprocess.run(command, input=line, capture_output=True, encoding="utf-8", check=False)
    return done.stdout.strip() or json.dumps({"stdout": "", "stderr": done.stderr, "status": done.returncode or 2})


def serve() -> None:
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    site.ENABLE_USER_SITE = False
    sys.setrecursionlimit(2**14)
    gc.disable()
    sharpen_file_times()
    loader.install()
    cache_bytecode(START["bytecode"], START["root"])
    forks = hasattr(os, "fork") and not START.get("inline")
    loader.preload(["mypy.main", "mypy.plugins.default", *START["preload"]] if forks else [])
    for count, line in enumerate(sys.stdin, start=1):
        if forks and not loader.needs_fresh_start(json.loads(line)["roots"]):
            answer = check_in_fork(line)
        elif forks or (START["hasPlugins"] and not START.get("inline")):
            answer = check_in_new_process(line)
        else:
            answer = check(line)
        answers.write(answer + "\n")
        answers.flush()
        if not forks and count % 10 == 0:
            gc.unfreeze()
            gc.collect()


serve()
