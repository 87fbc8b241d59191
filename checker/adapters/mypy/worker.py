"""Runs mypy once for each line of JSON on standard input, and answers with a line of JSON.

mypy and its plugins are imported once. Each request is then served by a copy of this process, so that whatever a
plugin keeps is gone before the next one. If mypy's internals are not as expected, the answer has the reason under
"incompatible", and mdtest uses mypy's command line instead.
"""

from __future__ import annotations

import gc
import io
import json
import os
import site
import subprocess
import sys
from typing import Any

sys.path.append(os.path.dirname(__file__))
from mdtest_mypy_cache import SharedCache, cache_bytecode, file_system_cache, show_held_files
from mdtest_mypy_generations import Generation
from mdtest_mypy_internals import find_incompatibility, use_packages
from mdtest_mypy_plugins import Loader
from mdtest_mypy_shortcut import Shortcut
from mdtest_mypy_state import PluginState

sys.path.pop()

Json = dict[str, Any]
START: Json = json.loads(sys.argv[1])
loader = Loader(START["tool"], START["folders"], START["root"])


def loaded_submodules(graph: Json) -> list[str]:
    """The submodules that were read, except those that their package imports."""
    parents = {name: graph.get(name.rpartition(".")[0]) for name in graph}
    return [name for name, parent in parents.items() if parent and name not in parent.dependencies]


class Check:
    """One call of mypy. It does what mypy's command line does, but controls the plugins and the cache."""

    def __init__(self, request: Json, stdout: io.StringIO, stderr: io.StringIO) -> None:
        from mypy import main

        self.request = request
        self.stdout = stdout
        self.stderr = stderr
        self.messages: list[str] = []
        use_packages(request["packages"])
        self.files = file_system_cache()
        self.sources, self.options = main.process_options(
            args=request["args"], stdout=stdout, stderr=stderr, fscache=self.files
        )
        self.options.config_file = request.get("pluginFile", self.options.config_file)
        self.in_place = {source.module for source in self.sources} if request["inPlace"] else set()
        skippable = self.sources if request["mayCutShort"] else []
        self.shortcut = Shortcut(skippable, self.in_place, loader.root, request["roots"], stdout)

    def run(self) -> Json:
        from mypy.errors import CompileError

        try:
            plugins, plugin_hashes = loader.load(self.options, self.request["roots"], self.stderr)
        except CompileError as error:
            return {"status": 2, "pluginError": "\n".join(error.messages)}
        facts: Json = {}
        try:
            facts = self.build(plugins, Generation(self.request["cache"], loader, plugins, plugin_hashes))
        except CompileError:
            # The error that stopped mypy is among the messages.
            pass
        except (Exception, SystemExit):
            # The shortcut may have caused the crash. If it has not, the full run that follows crashes too.
            if not self.shortcut.emptied:
                raise
        if self.shortcut.emptied:
            return {"status": 2, "cutShort": True, "warmed": facts.get("warmed", False)}
        return {"status": self.report(was_blocked=not facts), **facts}

    def build(self, plugins: list[Any], generation: Generation) -> Json:
        """Checks the files and updates the cache. Returns what mdtest needs to know besides the messages."""
        from mypy import build

        watches_state = plugins and (self.request["shared"] or not generation.plugins_report_config)
        state = PluginState(plugins, loader) if watches_state else None
        with SharedCache(generation, loader.root, self.shortcut.on_cached) as cache:
            if self.in_place and self.request["isSurvey"]:
                cache.use_twin(self.in_place)
            self.options.cache_dir = cache.folder if self.request["incremental"] else os.devnull
            result = build.build(
                sources=self.sources,
                options=self.options,
                flush_errors=lambda _file, messages, _serious: self.messages.extend(messages),
                fscache=self.files,
                stdout=self.stdout,
                stderr=self.stderr,
                extra_plugins=plugins,
            )
            stateful = state is not None and state.has_changed()
            # A plugin is not called for a cached module, so one that keeps state would miss what it learns there.
            only_below = loader.tool if stateful and not generation.plugins_report_config else None
            may_cache = not self.shortcut.affected_a_library(result.graph)
            return {
                "missing": list(result.manager.missing_modules),
                "loaded": loaded_submodules(result.graph),
                "stateful": stateful,
                "warmed": may_cache and cache.publish(result.graph, only_below, self.in_place, self.shortcut.emptied),
            }

    def report(self, was_blocked: bool) -> int:
        """Prints the messages and mypy's summary line, and returns mypy's exit status."""
        from mypy import util

        formatter = util.FancyFormatter(self.stdout, self.stderr, False)
        errors, _, files = util.count_stats(messages=self.messages)
        checked = len(self.sources)
        if errors or was_blocked:
            summary = formatter.format_error(
                n_errors=errors, n_files=files, n_sources=checked, blockers=was_blocked, use_color=False
            )
        else:
            summary = formatter.format_success(n_sources=checked, use_color=False)
        self.stdout.write("".join(f"{line}\n" for line in [*self.messages, summary]))
        return 2 if was_blocked else 1 if errors else 0


def check(line: str) -> str:
    stdout, stderr = io.StringIO(), io.StringIO()
    sys.stdout = sys.stderr = stderr
    try:
        answer = Check(json.loads(line), stdout, stderr).run()
    except SystemExit as stop:
        stderr.write(stop.code if isinstance(stop.code, str) else "")
        answer = {"status": stop.code if isinstance(stop.code, int) else 2}
    except Exception as error:  # noqa: BLE001 - the command line then shows whether the fault is the worker's
        answer = {"status": 2, "incompatible": f"a call into mypy raised {type(error).__name__}"}
    return json.dumps({"stdout": stdout.getvalue(), "stderr": stderr.getvalue(), **answer})


def check_in_fork(line: str) -> str:
    if sys.platform == "win32":
        raise NotImplementedError("Windows has no fork")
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


def prepare_process() -> None:
    site.ENABLE_USER_SITE = False
    sys.setrecursionlimit(2**14)
    gc.disable()
    show_held_files()
    loader.install()
    cache_bytecode(START["bytecode"], START["root"])


def serve() -> None:
    # Standard output is kept for the answers. Whatever a plugin writes there goes to standard error.
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    prepare_process()
    is_inline = START.get("inline", False)
    incompatibility = None if is_inline else find_incompatibility(START["root"])
    forks = hasattr(os, "fork") and not is_inline
    loader.preload(["mypy.main", "mypy.plugins.default", *START["preload"]] if forks else [])
    for count, line in enumerate(sys.stdin, start=1):
        if incompatibility:
            answer = json.dumps({"stdout": "", "stderr": "", "status": 2, "incompatible": incompatibility})
        elif forks and not loader.needs_fresh_start(json.loads(line)["roots"]):
            answer = check_in_fork(line)
        elif forks or (START["hasPlugins"] and not is_inline):
            answer = check_in_new_process(line)
        else:
            answer = check(line)
        answers.write(answer + "\n")
        answers.flush()
        # Without fork, the garbage of every check stays in this process.
        if not forks and count % 10 == 0:
            gc.unfreeze()
            gc.collect()


serve()
