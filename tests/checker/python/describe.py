"""Prints, as lines of JSON, what CPython's own `ast`, `symtable` and `tokenize` say of its standard library.

The argument N takes every Nth file.
"""

from __future__ import annotations

import ast
import io
import json
import symtable
import sys
import sysconfig
import tokenize
import warnings
from pathlib import Path
from typing import Any


def imports_of(tree: ast.AST) -> list[str]:
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found += [f"{alias.name}:" for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = ",".join(alias.name for alias in node.names if alias.name != "*")
            found.append(f"{'.' * node.level}{node.module or ''}:{names}")
    return sorted(found)


def tables_in(table: symtable.SymbolTable) -> list[symtable.SymbolTable]:
    return [table, *(inner for child in table.get_children() for inner in tables_in(child))]


def is_bound(symbol: symtable.Symbol) -> bool:
    return symbol.is_assigned() or symbol.is_imported() or symbol.is_parameter()


def describe(file: Path) -> dict[str, Any]:
    text = file.read_text(encoding="utf-8-sig")
    tree = ast.parse(text)
    # Under this import `symtable` leaves out the names in annotations, which a type checker reads all the same.
    top = symtable.symtable(text.replace("__future__", "__present_"), str(file), "exec")
    inner = [symbol for table in tables_in(top)[1:] for symbol in table.get_symbols()]
    in_classes = [symbol for table in tables_in(top) if table.get_type() == "class" for symbol in table.get_symbols()]
    read = [symbol for symbol in inner if symbol.is_global()] + top.get_symbols()
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    return {
        # `symtable` takes a function that is called `top` for the module.
        "isConfused": any(table.get_name() == "top" for table in tables_in(top)[1:]),
        "file": str(file),
        "text": text,
        "imports": imports_of(tree),
        "comments": [token.start[0] for token in tokens if token.type == tokenize.COMMENT],
        "statements": sum(isinstance(node, ast.stmt) for node in ast.walk(tree)),
        "bound": [symbol.get_name() for symbol in top.get_symbols() if is_bound(symbol)],
        "read": [symbol.get_name() for symbol in read if symbol.is_referenced()],
        "mayRead": [symbol.get_name() for symbol in read + in_classes],
    }


def main() -> None:
    warnings.simplefilter("ignore")
    library = Path(sysconfig.get_path("stdlib"))
    files = [file for file in sorted(library.rglob("*.py")) if "site-packages" not in file.relative_to(library).parts]
    for file in files[:: int(sys.argv[1])]:
        try:
            print(json.dumps(describe(file)))
        except (SyntaxError, UnicodeDecodeError, tokenize.TokenError):
            continue  # CPython's own tests hold files that are meant to be refused.


main()
