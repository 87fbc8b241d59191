"""Prints, as JSON, what mdtest needs to know of the Python that runs this."""

from __future__ import annotations

import json
import os
import sys
import sysconfig


def editable_roots() -> list[str]:
    """setuptools hides some editable installs behind an import hook, which no type checker can follow."""
    hooks = [module for name, module in list(sys.modules.items()) if name.startswith("__editable___")]
    return [os.path.dirname(place) for hook in hooks for place in getattr(hook, "MAPPING", {}).values()]


def package_folders() -> list[str]:
    standard = os.path.dirname(os.__file__)
    own = {standard, os.path.join(standard, "lib-dynload"), os.path.join(sys.base_prefix, "DLLs"), sys.base_prefix}
    folders = [folder for folder in sys.path + editable_roots() if os.path.isdir(folder) and folder not in own]
    return list(dict.fromkeys(folders))


description = {
    "executable": os.path.realpath(sys.executable),
    "version": f"{sys.version_info[0]}.{sys.version_info[1]}",
    "tag": f"{sys.implementation.cache_tag}{getattr(sys, 'abiflags', '')}-{sysconfig.get_platform()}",
    "isEnvironment": sys.prefix != sys.base_prefix or os.path.isdir(os.path.join(sys.prefix, "conda-meta")),
    "packages": package_folders(),
}
print(json.dumps(description))
