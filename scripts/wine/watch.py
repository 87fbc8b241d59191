"""Runs mdtest in watch mode, breaks the suite `a.md`, and quits once the failure is shown."""

import subprocess
import sys
from pathlib import Path


def main() -> int:
    suite = Path("a.md")
    with subprocess.Popen(["mdtest", "--watch"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as watcher:
        assert watcher.stdin and watcher.stdout
        for line in watcher.stdout:
            if b"1 passed, 0 failed" in line:
                suite.write_bytes(suite.read_bytes().replace(b"list[int]", b"str"))
            elif b"0 passed, 1 failed" in line:
                watcher.communicate(b"q")
                return 0
    return 1


if __name__ == "__main__":
    sys.exit(main())
