"""Prints, as JSON, what each Python file in the working folder means to CPython, apart from comments."""

from __future__ import annotations

import ast
import doctest
import json
from pathlib import Path


def meaning(file: Path) -> list[object]:
    tree = ast.parse(file.read_text(encoding="utf-8"))
    examples: list[object] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and isinstance(node.value.value, str):
            for example in doctest.DocTestParser().get_examples(node.value.value):
                examples.append([ast.dump(ast.parse(example.source)), example.want, sorted(example.options.items())])
            node.value.value = ""
    return [ast.dump(tree), examples]


print(json.dumps({file.name: meaning(file) for file in sorted(Path().glob("*.py"))}))
