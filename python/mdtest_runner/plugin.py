"""The pytest plugin's entry point."""

from __future__ import annotations

import pytest

from mdtest_runner.client import Client
from mdtest_runner.collection import Collection
from mdtest_runner.compat import path_hooks
from mdtest_runner.running import Running

SWITCHES = {
    "--mdtest-update": "update revealed types and snapshots that are out of date (mdtest -u)",
    "--mdtest-update-baseline": "record the current failures as known failures (mdtest --update-baseline)",
    "--mdtest-no-baseline": "report known failures as failures (mdtest --no-baseline)",
    "--mdtest-external": "also run the tests that install dependencies (mdtest -e)",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("mdtest", "Markdown suites for type checkers")
    for name, text in SWITCHES.items():
        group.addoption(name, action="store_true", help=text)
    group.addoption(
        "--mdtest-checker", action="append", metavar="SPEC", help="run this checker, such as mypy or ty@1.5.0 (mdtest -c)"
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "mdtest: a type test that mdtest runs")
    if config.getoption("mdtest_update_baseline") and config.getoption("mdtest_no_baseline"):
        raise pytest.UsageError("--mdtest-update-baseline and --mdtest-no-baseline cannot be used together. Remove one of them")
    flags = {
        "update": config.getoption("mdtest_update"),
        "updateBaseline": config.getoption("mdtest_update_baseline"),
        "baseline": not config.getoption("mdtest_no_baseline"),
        "enableExternal": config.getoption("mdtest_external"),
        "checker": config.getoption("mdtest_checker") or [],
    }
    client = Client(flags, config.invocation_params.dir)
    collection = Collection(config, client, lambda case: running.result_of(case))
    running: Running = Running(config, client, collection.whole)
    config.add_cleanup(running.close)
    config.pluginmanager.register(running, "mdtest-running")
    config.pluginmanager.register(collection, "mdtest-collection")
    config.pluginmanager.register(path_hooks(collection.collectors_for, collection.note_ignored), "mdtest-files")
