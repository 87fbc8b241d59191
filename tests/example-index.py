"""Writes a package index with one small package, `acme-shapes`, into the folder that is given."""

import sys
import zipfile
from pathlib import Path

folder = Path(sys.argv[1], "acme-shapes")
folder.mkdir()
name = "acme_shapes-1.0-py3-none-any.whl"
info = "acme_shapes-1.0.dist-info"
with zipfile.ZipFile(folder / name, "w") as wheel:
    wheel.writestr("acme_shapes/__init__.py", "SIDES: int\n")
    wheel.writestr("acme_shapes/py.typed", "")
    wheel.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: acme-shapes\nVersion: 1.0\n")
    wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
    wheel.writestr(f"{info}/RECORD", "")
(folder / "index.html").write_text(f'<a href="{name}">{name}</a>')
