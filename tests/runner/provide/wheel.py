"""Builds a wheel for the tests. Arguments: the folder, the name, the version, the files as JSON, and its requirements."""

import json
import sys
import zipfile


def build(folder: str, name: str, version: str, files: dict[str, str], requirements: list[str]) -> None:
    info = f"{name.replace('-', '_')}-{version}"
    needs = "".join(f"Requires-Dist: {requirement}\n" for requirement in requirements)
    contents = {
        **files,
        f"{info}.dist-info/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{needs}",
        f"{info}.dist-info/WHEEL": "Wheel-Version: 1.0\nGenerator: test\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    contents[f"{info}.dist-info/RECORD"] = "".join(f"{path},,\n" for path in contents)
    with zipfile.ZipFile(f"{folder}/{info}-py3-none-any.whl", "w") as wheel:
        for path, content in contents.items():
            wheel.writestr(path, content)


build(sys.argv[1], sys.argv[2], sys.argv[3], json.loads(sys.argv[4]), sys.argv[5:])
