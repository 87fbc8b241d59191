"""The pytest plugin's entry point."""

from __future__ import annotations

import pytest

from mdtest_runner.client import Client
from mdtest_runner.collection import Collection
from mdtest_runner.running import Running


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("mdtest", "Markdown suites for type checkers")
    group.addoption("--mdtest-update", action="store_true", help="rewrite stale reveals and snapshots, as `mdtest -u`")
    group.addoption(
        "--mdtest-update-baseline", action="store_true", help="record failures as known, as `mdtest --update-baseline`"
    )
    group.addoption("--mdtest-no-baseline", action="store_true", help="fail on known failures, as `mdtest --no-baseline`")
    group.addoption("--mdtest-external", action="store_true", help="also run tests with dependencies, as `mdtest -e`")
    group.addoption("--mdtest-checker", action="append", metavar="SPEC", help="choose checkers, as `mdtest -c`")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "mdtest: a test of a Markdown suite")
    if config.getoption("mdtest_update_baseline") and config.getoption("mdtest_no_baseline"):
        raise pytest.UsageError("--mdtest-update-baseline and --mdtest-no-baseline do not go together")
    flags = {
        "update": config.getoption("mdtest_update"),
        "updateBaseline": config.getoption("mdtest_update_baseline"),
        "baseline": not config.getoption("mdtest_no_baseline"),
        "enableExternal": config.getoption("mdtest_external"),
        "checker": config.getoption("mdtest_checker") or [],
    }
    client = Client(flags, config.invocation_params.dir)
    running = Running(config, client)
    config.add_cleanup(running.close)
    config.pluginmanager.register(running, "mdtest-running")
    config.pluginmanager.register(Collection(config, client, running.result_of), "mdtest-collection")
