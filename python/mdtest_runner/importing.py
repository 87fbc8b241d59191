"""Keeps pytest from importing a Python type test, whose code is often wrong on purpose and not meant to run."""

from __future__ import annotations

from collections.abc import Callable

import pytest
from _pytest.doctest import DoctestModule

from mdtest_runner.compat import is_named, matches_setting, path_of


def imports_needlessly(node: pytest.Collector, is_page: Callable[[], bool]) -> bool:
    """Whether pytest's own collector for a suite would import it, although it is no module with tests."""
    if not isinstance(node, pytest.Module) or isinstance(node, pytest.Package):
        return False
    path = path_of(node)
    if matches_setting(path, node.config, "python_files"):
        return False
    if not isinstance(node, DoctestModule):
        return True
    # A page is an ordinary module, of which mdtest checks the docstrings.
    return not is_page() and (is_named(path, node.session) or b">>>" not in path.read_bytes())
