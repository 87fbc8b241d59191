"""Says which blocks docutils finds in each text, and which examples doctest finds in each module."""

import ast
import doctest
import json
import re
import sys
import warnings
from typing import Any, ClassVar

from docutils import core, nodes
from docutils.parsers import rst

SESSION = re.compile(r"^ *>>> .*(?:\n *\.\.\. .*)*", re.MULTILINE)


class Code(rst.Directive):
    has_content = True
    optional_arguments = 1
    option_spec: ClassVar[dict[str, Any]] = {"caption": rst.directives.unchanged, "linenos": rst.directives.flag}

    def run(self) -> list[nodes.Node]:
        return [nodes.literal_block(text="\n".join(self.content))]


def code_in(node: nodes.TextElement) -> str:
    """A session right under a line of text is a paragraph to docutils, and still an example to doctest."""
    if isinstance(node, nodes.literal_block):
        return node.astext()
    return "\n".join(SESSION.findall(node.rawsource))


def is_python(code: str) -> bool:
    try:
        ast.parse(code)
    except SyntaxError:
        return False
    return True


def blocks(text: str) -> list[str] | None:
    """Nothing for a text that docutils warns about, or in which a literal block has swallowed the text after it."""
    document = core.publish_doctree(text, settings_overrides={"report_level": 5, "halt_level": 5})
    if any(message["level"] > 1 for message in document.parse_messages):
        return None
    if not all(is_python(node.astext()) for node in document.findall(nodes.literal_block)):
        return None
    found = document.findall(lambda node: isinstance(node, (nodes.literal_block, nodes.doctest_block, nodes.paragraph)))
    return [code for node in found if (code := code_in(node))]


def examples(text: str) -> list[str] | None:
    """Nothing for a module that Python or doctest refuses."""
    try:
        functions = [node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)]
        docstrings = [ast.get_docstring(node, clean=False) or "" for node in functions]
        return [one.source for docstring in docstrings for one in doctest.DocTestParser().get_examples(docstring)]
    except (SyntaxError, ValueError):
        return None


warnings.simplefilter("ignore")
rst.directives.register_directive("code-block", Code)
read = {"docutils": blocks, "doctest": examples}[sys.argv[1]]
json.dump([read(text) for text in json.load(sys.stdin.buffer)], sys.stdout)
