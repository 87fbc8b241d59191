"""Runs under Wine, and starts one program with Windows pipes, since not every program accepts a Unix pipe there."""

import json
import os
import subprocess
import sys


def main() -> int:
    request = json.load(sys.stdin.buffer)
    os.environ.update(request["env"])
    result = subprocess.run(request["command"], cwd=request["cwd"], input=b"", capture_output=True, check=False)
    stdout, stderr = (output.decode(errors="replace") for output in (result.stdout, result.stderr))
    json.dump({"status": result.returncode, "stdout": stdout, "stderr": stderr}, sys.stdout)
    return 0


if __name__ == "__main__":
    sys.exit(main())
