"""Prints a JSON description of the Python that runs this script. `Interpreter` in python.ts documents the fields."""

from __future__ import annotations

import json
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES


def editable_roots() -> list[str]:
    """setuptools hides some editable installs behind an import hook, which no type checker can follow."""
    hooks = [module for name, module in list(sys.modules.items()) if name.startswith("__editable___")]
    return [os.path.dirname(place) for hook in hooks for place in getattr(hook, "MAPPING", {}).values()]


def package_folders() -> list[str]:
    standard = os.path.dirname(os.__file__)
    own = {standard, os.path.join(standard, "lib-dynload"), os.path.join(sys.base_prefix, "DLLs"), sys.base_prefix}
    folders = [folder for folder in sys.path + editable_roots() if os.path.isdir(folder) and folder not in own]
    return list(dict.fromkeys(folders))


def abi() -> str:
    """The tag in the file names of compiled modules, such as `cpython-312-x86_64-linux-gnu` or `cp313t-win_amd64`."""
    tag = os.path.splitext(EXTENSION_SUFFIXES[0])[0].strip(".") or sys.implementation.cache_tag
    if sys.platform == "darwin":
        # On macOS the tag has no processor, and one Python can run as either x86_64 or arm64.
        tag += f"-{os.uname().machine}"
    return tag


description = {
    "executable": os.path.realpath(sys.executable),
    "launcher": sys.executable,
    "prefix": sys.prefix,
    "version": f"{sys.version_info[0]}.{sys.version_info[1]}",
    "abi": abi(),
    "isEnvironment": sys.prefix != sys.base_prefix or os.path.isdir(os.path.join(sys.prefix, "conda-meta")),
    "packages": package_folders(),
}
print(json.dumps(description))
