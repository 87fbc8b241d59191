"""Rewrites the README's relative links and pictures for a package, where the repository is not around it.

If MDTEST_SOURCE_URL is set, they point there. It is the address under which a web page shows the repository's files,
such as SERVER/OWNER/NAME/blob/COMMIT. Otherwise a link stays only if its file comes with the package, and any other
becomes text that names the file.

As a script, this prints the README of the working folder for a package that has the named files and folders.
"""

from __future__ import annotations

import os
import posixpath
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from mistletoe.block_token import Document
from mistletoe.markdown_renderer import MarkdownRenderer
from mistletoe.span_token import RawText

HTML_TARGET = re.compile(r"""\s(href|src|srcset)\s*=\s*(["']?)((?<=["'])[^"']*|[^\s>]+)\2""", re.IGNORECASE)


def is_relative(target: str) -> bool:
    parts = urlsplit(target)
    return not parts.scheme and not parts.netloc and parts.path != ""


def file_of(target: str) -> str:
    return posixpath.normpath(unquote(urlsplit(target).path).lstrip("/"))


@dataclass
class Rewriter:
    shipped: Sequence[str]
    source_url: str | None

    def resolve(self, target: str, is_picture: bool) -> str | None:
        """Returns a target that works in the package, if there is one."""
        if not is_relative(target):
            return target
        if self.source_url:
            address = f"{self.source_url.rstrip('/')}/{target.removeprefix('./').lstrip('/')}"
            return f"{address.partition('#')[0].partition('?')[0]}?raw=true" if is_picture else address
        return target.lstrip("/") if file_of(target).split("/")[0] in self.shipped else None

    def attribute(self, match: re.Match[str]) -> str:
        target = self.resolve(match[3], is_picture=match[1].lower() != "href")
        return "" if target is None else f' {match[1]}="{target}"'

    def link(self, token: Any, field: str) -> list[Any]:
        written = getattr(token, field)
        target = self.resolve(written, is_picture=field == "src")
        if target is None:
            return [*token.children, RawText(f" (`{file_of(written)}`)")]  # type: ignore[no-untyped-call]
        if is_relative(written):
            # A link by reference becomes an inline one, since the definition does not say whether it is a picture.
            setattr(token, field, target.replace(" ", "%20"))
            token.dest_type, token.title = "uri", ""
        return [token]

    def replacements(self, token: Any) -> list[Any]:
        """Returns the tokens that take the place of this one."""
        kind = type(token).__name__
        if token.children:
            token.children = [new for child in token.children for new in self.replacements(child)]
        if kind in ("Link", "Image"):
            return self.link(token, "target" if kind == "Link" else "src")
        if kind == "Table":
            self.replacements(token.header)
        elif kind in ("HtmlBlock", "HtmlSpan"):
            text = token.children[0] if kind == "HtmlBlock" else token
            text.content = HTML_TARGET.sub(self.attribute, text.content)
        elif kind == "LinkReferenceDefinition" and is_relative(token.dest):
            return []
        return [token]


def source_url() -> str | None:
    return os.environ.get("MDTEST_SOURCE_URL") or None


def portable_readme(root: str, shipped: Sequence[str]) -> str:
    with MarkdownRenderer() as renderer:
        document = Document(Path(root, "README.md").read_text(encoding="utf-8"))
        Rewriter(shipped, source_url()).replacements(document)
        return str(renderer.render(document))


if __name__ == "__main__":
    sys.stdout.buffer.write(portable_readme(".", sys.argv[1:]).encode())
