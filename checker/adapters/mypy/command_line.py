"""Runs mypy's command line through its public API. Usage: command_line.py FOLDERS [MYPY ARGUMENTS]

FOLDERS is a JSON list of the folders that hold mypy and its plugins. PYTHONPATH would not do for them: it comes before
the standard library, so a test's `enum.py` would replace the module that mypy itself imports.
"""

import contextlib
import json
import os
import sys


def main() -> None:
    sys.path += json.loads(sys.argv[1])
    from mypy import api

    # What a plugin prints must not become part of mypy's report.
    with contextlib.redirect_stdout(sys.stderr):
        report, errors, status = api.run(sys.argv[2:])
    print(report, end="", flush=True)
    print(errors, end="", file=sys.stderr, flush=True)
    # Freeing mypy's objects takes longer than a small check.
    os._exit(status)


main()
